import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { modelListSchema, MOST_MODEL_BYTES, worklistSchema } from '@rima/contracts';
import { readPicture } from '@rima/media';
import { createPhantom, writePhantom } from '@rima/phantom';
import { analyzeRecording, evaluate } from '@rima/pipeline';
import { SHIPPED_MODEL } from '@rima/segmentation';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { addSite, SMALL_STUDY } from '../support/people.js';
import { scratchFolder, until } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { addTake, enrol, storeAnalysis } from '../support/study.js';

const [WIDTH, HEIGHT] = [144, 128];
const PHANTOM = {
  ...{ frames: 130, width: WIDTH, height: HEIGHT, fps: 2000, f0: 170, lossless: true },
  ...{ glottisLength: 70, glottisWidth: 14, driftX: 4 },
};
const phantom = createPhantom(PHANTOM);

/** The runs of a rectangle. */
const rectangle = (frame, x, y, width, height) => ({
  frame,
  runs: Array.from({ length: height }, (_, row) => [
    row ? WIDTH - width : y * WIDTH + x,
    width,
  ]).flat(),
});
const PAINTED = [rectangle(40, 68, 34, 9, 60), { frame: 75, runs: [] }];

function midlineOf(frame, toLeft) {
  const { posterior: p, anterior: a } = phantom.truth.midlines[frame];
  return { frame, line: [p.x + toLeft, p.y, a.x + toLeft, a.y] };
}
const CORRECTIONS = { midline: midlineOf(60, 2), painted: PAINTED };

let folder, server, user, other, path, video, recording, first, corrected;

beforeAll(async () => {
  folder = scratchFolder();
  server = await startServer(join(folder.path, 'data'), { RIMA_PROVIDER: 'cpu' });
  user = new Client(server.url);
  await user.post('/setup', ACCOUNT);
  other = await addSite(user, 'Other clinic');
  path = (await writePhantom(folder.path, PHANTOM)).video;
  video = readFileSync(path);
  recording = await user.upload({ video }, { fps: PHANTOM.fps });
  first = await user.finished(recording.analyses[0]);
  corrected = await analyse(CORRECTIONS);
});
afterAll(() => server?.stop().finally(folder.remove));

async function analyse(settings, of = recording) {
  return user.finished(await user.post(`/recordings/${of.id}/analyses`, settings));
}
const view = (of) => user.get(`/analyses/${of.id}/files/view.json`);
const objectPath = (key = '') => join(folder.path, 'data', 'objects', key);
async function keysOf({ id }) {
  const [{ files }] = await server.sql('SELECT files FROM "Analysis" WHERE id = $1', [id]);
  return Object.fromEntries(files.map(({ name, objectKey }) => [name, objectKey]));
}
/** Which of its segmentation and its film an analysis has from another. */
async function shared(a, b) {
  const [one, another] = [await keysOf(a), await keysOf(b)];
  return ['network.json', 'frames.bin'].filter((name) => one[name] === another[name]);
}
const checksums = ({ files }) =>
  Object.fromEntries(files.map(({ name, sha256 }) => [name, sha256]));

describe('a correction', () => {
  it("has its masks' pixels as areas, and parts the rest at the line as the scope drifts", async () => {
    const { areaPx, leftPx, rightPx } = await view(corrected);
    expect([areaPx[40], areaPx[75]]).toEqual([9 * 60, 0]);
    const wide = [...areaPx.keys()].filter(
      (frame) => phantom.truth.areaPx[frame] > 500 && frame !== 40 && frame !== 75,
    );
    expect(wide.length).toBeGreaterThan(15);
    // The line cuts off a strip 2 pixels wide, which the lens's tips shorten a little.
    for (const frame of wide) {
      const moved = (rightPx[frame] - leftPx[frame]) / 2;
      expect(moved / (2 * 70), `frame ${frame}`).toBeGreaterThan(0.75);
      expect(moved / (2 * 70), `frame ${frame}`).toBeLessThan(1.05);
    }
  });

  it('stands in the provenance and the findings, whole in the analysis and short in lists', async () => {
    const { provenance, quality } = corrected.result;
    expect(provenance.settings).toMatchObject({ ...CORRECTIONS, painted: { frames: [40, 75] } });
    expect(quality.findings.map(({ code }) => code)).toEqual(
      expect.arrayContaining([
        'midline-corrected',
        'masks-painted',
        'painting-changes-perturbation',
      ]),
    );
    expect(corrected.settings).toMatchObject(CORRECTIONS);
    const [summary] = (await user.get(`/recordings/${recording.id}`)).analyses;
    expect(summary.settings).toEqual({
      ...corrected.settings,
      painted: [{ frame: 40 }, { frame: 75 }],
    });
    const back = await user.send('POST', `/recordings/${recording.id}/analyses`, summary.settings);
    expect(back.status).toBe(400);
  });

  it('keeps the segmentation and the film, and gives what a fresh run gives', async () => {
    expect(await shared(corrected, first)).toEqual(['network.json', 'frames.bin']);
    const options = { video: path, fps: PHANTOM.fps, provider: 'cpu', ...CORRECTIONS };
    rmSync(path.replace(/\.\w+$/, '.meta'));
    const { result, footage } = await analyzeRecording(options);
    expect(corrected.result).toEqual(JSON.parse(JSON.stringify(result)));
    const withoutModel = { ...options, model: 'none.onnx', segmentation: footage.network };
    expect((await analyzeRecording(withoutModel)).result).toEqual(result);
  });

  it('is exported in the BAGLS layout, to its own site, and audited', async () => {
    const files = unzipSync(await user.get('/site/corrected-frames'));
    const out = join(folder.path, 'export');
    mkdirSync(out);
    for (const [name, bytes] of Object.entries(files)) writeFileSync(join(out, name), bytes);
    expect(readdirSync(out).sort().join()).toBe('0.meta,0.png,0_seg.png,1.meta,1.png,1_seg.png');
    const frames = [...phantom.frames()];
    const distance = ({ data }, frame) =>
      Math.max(...data.map((grey, i) => Math.abs(grey - frames[frame].data[i])));
    expect(distance(await readPicture(join(out, '0.png')), 40)).toBeLessThanOrEqual(1);
    expect(distance(await readPicture(join(out, '1.png')), 75)).toBeLessThanOrEqual(1);
    const { data } = await readPicture(join(out, '0_seg.png'));
    expect([data.indexOf(255), data.filter(Boolean).length]).toEqual([34 * WIDTH + 68, 9 * 60]);
    const meta = strFromU8(files['0.meta']);
    for (const id of [recording.id, sha256(video)]) expect(meta).not.toContain(id.slice(0, 8));
    const { recordings } = await evaluate(out, { provider: 'cpu' });
    expect(recordings).toMatchObject([{ exact: { frames: 2, closedFrames: 1 } }]);

    expect((await user.get('/site/audit?kind=export')).items[0]).toMatchObject({
      action: 'corrected-frames.export',
      detail: '2 frames',
      patientName: 'P-001',
    });
    expect((await user.get('/site/models')).correctedFrames).toBe(2);
    expect(unzipSync(await other.get('/site/corrected-frames'))).toEqual({});
  });

  it('is undone to the very same files', async () => {
    const undone = await analyse({});
    expect(checksums(undone)).toEqual(checksums(first));
    expect((await user.get('/site/models')).correctedFrames).toBe(0);
  });

  it.each([
    [/Frame 130 is painted, but the video's last is 129/, { painted: [{ frame: 130, runs: [] }] }],
    [/has 18433 pixels, but the 144×128 frame/, { painted: [{ frame: 1, runs: [18432, 1] }] }],
    [/Frame 40 is painted twice/, { painted: [PAINTED[0], PAINTED[0]] }],
    [
      /at most 200 frames/,
      { painted: Array.from({ length: 201 }, (_, frame) => ({ frame, runs: [] })) },
    ],
    [/ends must be at least 4 pixels apart/, { midline: { frame: 1, line: [9, 9, 9, 9] } }],
    [/middle lies outside/, { midline: { frame: 1, line: [300, 9, 300, 90] } }],
    [/frame 60, but frames 0 to 49/, { midline: midlineOf(60, 0), frames: { start: 0, end: 50 } }],
    [/does not lie within the 144×128 frame/, { roi: { x: 100, y: 0, width: 50, height: 50 } }],
    [/lie within 0:130/, { frames: { start: 0, end: 131 } }],
  ])('is refused at the request with %s', async (message, settings) => {
    const { body } = await user.send('POST', `/recordings/${recording.id}/analyses`, settings);
    expect(body).toEqual({ statusCode: 400, message: expect.stringMatching(message) });
  });

  it('is read with the most frames and runs, and checked by the pipeline too', async () => {
    const runs = Array(8000).fill(33_000);
    const painted = Array.from({ length: 200 }, (_, frame) => ({ frame, runs }));
    const { body } = await user.send('POST', `/recordings/${recording.id}/analyses`, { painted });
    expect(body.message).toMatch(/^The mask of frame 0 has 264000000 pixels/);
    await expect(analyzeRecording({ video: path, painted })).rejects.toThrow(body.message);
  });

  it('segments anew for another region, and if the stored segmentation is damaged', async () => {
    const narrowed = await analyse({ roi: { x: 16, y: 0, width: 112, height: 128 } });
    expect(await shared(narrowed, first)).toEqual(['frames.bin']);

    const keys = await keysOf(first);
    const stretches = readFileSync(objectPath(keys['network.json']));
    writeFileSync(objectPath(keys['network.json']), stretches.toReversed());
    const healed = await analyse({});
    writeFileSync(objectPath(keys['network.json']), stretches);
    expect(await shared(healed, first)).toEqual(['frames.bin']);
    expect(checksums(healed)).toEqual(checksums(first));
  });
});

/** A field of a protocol buffer that is under 128 bytes long. */
const field = (number, ...parts) => {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.of(8 * number + 2, content.length), content]);
};
const floats = (number, name) => field(number, field(1, name), field(2, field(1, [8, 1])));
/** ONNX for a network that gives back its input, and so has the right shapes. */
const IDENTITY_MODEL = Buffer.concat([
  Buffer.of(8, 8),
  field(8, [16, 13]),
  field(
    7,
    field(1, field(1, 'x'), field(2, 'y'), field(4, 'Identity')),
    field(2, 'test'),
    floats(11, 'x'),
    floats(12, 'y'),
  ),
]);
/** The shipped one with a description, and so with another checksum. */
const OWN_MODEL = Buffer.concat([readFileSync(SHIPPED_MODEL), field(6, 'Test')]);

describe("a site's model", () => {
  const SHIPPED = sha256(readFileSync(SHIPPED_MODEL));
  const modelOf = ({ result }) => result.provenance.model.sha256;
  const activate = (modelId, by = user) => by.send('POST', '/site/models/active', { modelId });
  async function add(bytes) {
    const { id, state } = await user.post('/site/models?name=Test%20%C3%A9', bytes);
    expect(state).toBe('checking');
    return until(async () => {
      const { items } = modelListSchema.parse(await user.get('/site/models'));
      return items.find((model) => model.id === id && model.state !== 'checking');
    });
  }

  it.each([
    [/^The file is not a glottis model in ONNX/, Buffer.from('no model')],
    [/synthetic recording/, IDENTITY_MODEL],
  ])('is refused with %s', async (problem, bytes) => {
    const model = await add(bytes);
    expect(model).toMatchObject({ state: 'refused', problem: expect.stringMatching(problem) });
    expect((await activate(model.id)).status).toBe(409);
  });

  it('needs a name, some bytes, and no more than the limit', async () => {
    const status = async (query, bytes) =>
      (await user.send('POST', `/site/models${query}`, Buffer.alloc(bytes))).status;
    expect(await status('', 1)).toBe(400);
    expect(await status('?name=Test', 0)).toBe(400);
    expect(await status('?name=Test', MOST_MODEL_BYTES + 1)).toBe(413);
  });

  it("makes the site's new analyses once it is active, and no other site's", async () => {
    const model = await add(OWN_MODEL);
    expect(model).toMatchObject({ name: 'Test é', state: 'ready', isActive: false });
    expect((await activate(model.id, other)).status).toBe(404);
    expect((await activate(model.id)).body.items[0].isActive).toBe(true);
    const own = await analyse(CORRECTIONS);
    expect(modelOf(own)).toBe(sha256(OWN_MODEL));
    expect(await shared(own, corrected)).toEqual(['frames.bin']);

    expect((await other.get('/site/models')).items).toEqual([]);
    const theirs = await other.upload({ video }, { fps: PHANTOM.fps });
    expect(modelOf(await other.finished(theirs.analyses[0]))).toBe(SHIPPED);
  });

  it('gives way to a study, whose re-analysis keeps the corrections', async () => {
    const study = await user.post('/studies', SMALL_STUDY);
    const { patientId, date } = await user.get(`/sessions/${recording.sessionId}`);
    await user.post(`/patients/${patientId}/enrolments`, {
      ...{ studyId: study.id, armId: study.arms[0].id },
      ...{ consentDate: date, consentForm: '1', startDate: date },
    });
    const take = async () => (await user.get(`/studies/${study.id}/takes`)).items[0];
    // An uncorrected analysis of the pinned version exists, and must not stand in.
    expect(await take()).toMatchObject({ state: 'other-version', analysisId: null });

    await user.post(`/studies/${study.id}/reanalyse`);
    const again = await user.finished((await user.get(`/recordings/${recording.id}`)).analyses[0]);
    expect(again.result).toEqual(corrected.result);
    expect(await take()).toMatchObject({ state: 'unreviewed', analysisId: again.id });

    const later = await analyse({ ...CORRECTIONS, frames: { start: 50, end: 130 } });
    expect(modelOf(later)).toBe(SHIPPED);
    expect(await take()).toMatchObject({ state: 'unreviewed', analysisId: later.id });
    expect(await shared(later, again)).toEqual([]);
    const { areaPx, leftPx, rightPx } = await view(later);
    expect(areaPx[75 - 50]).toBe(0);
    const whole = await view(corrected);
    expect(Math.abs(Math.max(...leftPx) / Math.max(...whole.leftPx.slice(50)) - 1)).toBeLessThan(
      0.1,
    );
    expect(Math.max(...leftPx)).toBeLessThan(0.7 * Math.max(...rightPx));

    expect((await activate(null)).body.items.some(({ isActive }) => isActive)).toBe(false);
  });
});

describe('shared objects', () => {
  it("are in a patient's export under each analysis, and all go at the erasure", async () => {
    const { patientId } = await user.get(`/sessions/${recording.sessionId}`);
    const files = unzipSync(await user.get(`/patients/${patientId}/export`));
    const of = ({ id }, name) => files[`recordings/${recording.id}/analyses/${id}/${name}`];
    for (const analysis of [first, corrected])
      for (const { name, sha256: checksum } of analysis.files)
        expect(sha256(of(analysis, name)), name).toBe(checksum);
    expect(JSON.parse(strFromU8(of(corrected, 'settings.json')))).toEqual(corrected.settings);

    await user.post(`/patients/${patientId}/erase`, { familyName: 'P-001' });
    const { site } = await user.get('/me');
    const left = readdirSync(objectPath(`sites/${site.id}`), {
      recursive: true,
      withFileTypes: true,
    });
    expect(left.filter((one) => one.isFile()).map(({ name }) => name.split('.')[1])).toEqual([
      'onnx',
    ]);
    const [theirs] = (await other.get('/site/worklist')).items;
    const [{ id }] = (await other.get(`/recordings/${theirs.recordingId}`)).analyses;
    expect(sha256(await other.get(`/analyses/${id}/files/frames.bin`))).toBe(
      checksums(first)['frames.bin'],
    );
  });
});

describe('the worklist', () => {
  const list = async (query = '') => worklistSchema.parse(await user.get(`/site/worklist${query}`));
  const states = async (query?) => (await list(query)).items.map(({ state }) => state);
  const mark = (id, seen = true) => user.post(`/recordings/${id}/seen`, { seen });

  it('follows a recording from its upload to its rejection', async () => {
    const study = await user.post('/studies', SMALL_STUDY);
    const person = await enrol(user, study);
    const session = await person.session(0);
    const versionId = study.analysisVersion.id;
    const { recordingId, analysisId } = await addTake(server, user, session, {}, { versionId });
    const broken = await user.announce({ video: Buffer.from('test') });
    expect(await states()).toEqual(['incomplete', 'good']);
    expect((await list()).items[1]).toMatchObject({
      ...{ recordingId, sessionId: session.id, patientId: person.patient.id, date: session.date },
      ...{ familyName: 'Testfamily', birthDate: '1961-07-23', detail: '', isSeen: false },
    });

    expect((await mark(broken.id)).isSeen).toBe(true);
    await mark(recordingId);
    expect([await states(), await states('?seen=true')]).toEqual([[], ['good', 'incomplete']]);
    const { analyses, isSeen } = await user.ok(
      'PUT',
      `/assets/${broken.assets[0].id}/content`,
      Buffer.from('test'),
    );
    expect(isSeen).toBe(false);
    const { error } = await user.finished(analyses[0]);
    expect((await list()).items).toMatchObject([{ state: 'failed', detail: error }]);

    // The study judges the analysis of its own version, which is no longer the newest.
    await storeAnalysis(server, recordingId, {}, { quality: 'review' });
    expect(await states()).toEqual(['review', 'failed']);
    await mark(recordingId);
    const review = (decision) =>
      user.post(`/studies/${study.id}/analyses/${analysisId}/review`, decision);
    await review({ accepted: true, version: 0 });
    expect(await states()).toEqual(['failed']);
    await review({ accepted: false, reason: 'Test reason', version: 1 });
    expect((await list()).items[0]).toMatchObject({ state: 'rejected', detail: 'Test reason' });
    await storeAnalysis(server, recordingId, {}, { quality: 'unusable' });
    expect(await states()).toEqual(['unusable', 'failed']);

    await mark(broken.id);
    expect((await mark(broken.id, false)).isSeen).toBe(false);
    expect(await states()).toEqual(['unusable', 'failed']);
  });

  it('brings back what was seen while it was analysed', async () => {
    const { recordingId } = (await list()).items.find(({ state }) => state === 'failed');
    const setJob = (status) =>
      server.sql('UPDATE "Job" SET status = $2 WHERE "recordingId" = $1', [recordingId, status]);
    await setJob('running');
    await mark(recordingId);
    expect(await states('?seen=true')).toEqual(['analysing']);
    await setJob('failed');
    expect(await states('?seen=true')).toEqual([]);
  });

  it('names the gravest finding', async () => {
    const { status, findings } = first.result.quality;
    expect((await other.get('/site/worklist')).items).toMatchObject([
      { state: status, detail: findings[0].message },
    ]);
  });

  it('gives the newest 100, and counts all', async () => {
    const { total } = await list();
    await server.sql(
      `INSERT INTO "Recording" (id, "siteId", "sessionId", task, orientation, "createdAt")
       SELECT gen_random_uuid(), "siteId", id, 'sustained-habitual', 'posterior-top', now() + n * interval '1 s'
       FROM "Session", generate_series(1, 120) n WHERE id = $1`,
      [(await user.newSession()).id],
    );
    const { items, total: all } = await list();
    expect([items.length, all]).toEqual([100, total + 120]);
    expect(Date.parse(items[0].createdAt) - Date.parse(items[99].createdAt)).toBe(99_000);
  });
});

it('has logged no error', () => {
  expect(server.output()).not.toMatch(/error|warn|fail|cannot/i);
});
