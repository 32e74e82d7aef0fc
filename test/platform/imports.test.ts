import { cpSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { dirname } from 'node:path';
import { encodeVideo, writePng } from '@rima/media';
import { writePhantom } from '@rima/phantom';
import { openMaskFile } from '@rima/segmentation';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { metaOf, unpack } from '../../libs/exchange/src/openhsv/files.fixture.js';
import { rima } from '../support/cli.js';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { addToken } from '../support/people.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';

const [WIDTH, HEIGHT] = [96, 80];
const ANNA = {
  last_name: 'Müller',
  first_name: 'Test',
  birth_date: '03.02.1980',
  comment: '=after <b>surgery',
};
const [A, B, C] = [
  '20210304_101530_Müller_Test',
  '20210304_102000_Müller_Test',
  '20220101_090000_ID0001_',
];
const TABLE = 'parameter,mean,std\nJitter%,77.125,\nSpeed Quotient,1.25,0.5\n';

let folder,
  server,
  user,
  token,
  shade = 0;
const at = (...parts) => [folder.path, ...parts].join('/');

const grey = (level) => ({
  width: WIDTH,
  height: HEIGHT,
  data: new Uint8Array(WIDTH * HEIGHT).fill(level),
});
async function addVideo(path, frames = 20) {
  mkdirSync(dirname(path), { recursive: true });
  await encodeVideo(path, Array(frames).fill(grey((shade += 10))), { fps: 10 });
}

async function run(args, url = server.url, secret = token.secret) {
  const common = ['--server', url, '--token', secret, '--report', at('report.csv'), '--json'];
  const { status, stdout, stderr } = await rima('import', ...args, ...common);
  const { lines = [], counts } = JSON.parse(stdout || '{}');
  return { status, stderr, counts, line: (part) => lines.find(({ file }) => file.includes(part)) };
}
const recordingOf = ({ url }) => user.get(new URL(url).pathname);
const census = async () =>
  (
    await server.sql(`SELECT (SELECT count(*) FROM "Patient")::int AS patients, (SELECT count(*) FROM "Session")::int AS sessions,
    (SELECT count(*) FROM "Recording")::int AS recordings, (SELECT count(*) FROM "Job")::int AS jobs`)
  )[0];

beforeAll(async () => {
  folder = scratchFolder();
  server = await startServer(at('data'));
  user = new Client(server.url);
  await user.post('/setup', ACCOUNT);
  token = await addToken(user, '/site', 'clinician');
});
afterAll(async () => {
  await server?.stop();
  folder.remove();
});

describe('rima import openhsv', () => {
  const command = () => ['openhsv', at('archive')];
  const [anna, other] = [
    (name) => at('archive/Sprechstunde/20210304_Müller', name),
    (name) => at('archive/20220101_ID0001', name),
  ];

  beforeAll(async () => {
    const save = (stem, options) => writeFileSync(`${stem}.meta`, JSON.stringify(metaOf(options)));
    await addVideo(anna(`${A}.mp4`), 255);
    await addVideo(anna(`${A}_lossless.mp4`), 255);
    save(anna(A), { frames: 255, patient: ANNA });
    await unpack('0.9.2-255.segmentation', anna(`${A}.segmentation`));
    await unpack('0.9.2.audio', anna(`${A}.audio`));
    writeFileSync(anna('gaw.csv'), TABLE);
    await addVideo(anna(`${B}.mp4`), 256);
    save(anna(B), { frames: 256, patient: ANNA, date: '2021-03-04 10:20:00' });
    await unpack('0.9.2-256.segmentation', anna(`${B}.segmentation`));
    await addVideo(other(`${C}.mp4`), 256);
    save(other(C), { frames: 256, date: '2022-01-01 09:00:00' });
    // The masks of the recording before.
    await unpack('0.9.2-255.segmentation', other(`${C}.segmentation`));
    save(other('no video'), { frames: 9 });
  });

  it('tells in a dry run what it would do, and changes nothing', async () => {
    const { status, counts, line } = await run([...command(), '--dry-run']);
    expect([status, counts]).toEqual([2, { 'to import': 3, 'passed over': 1, failed: 1 }]);
    expect(line('no video').notes[0]).toMatch(/no video.mp4 is missing/);
    expect(line(C)).toMatchObject({
      hasMasks: false,
      notes: [expect.stringMatching(/recording before/)],
    });
    expect(line(C).birthDate).toBeUndefined();
    expect(await census()).toEqual({ patients: 0, sessions: 0, recordings: 0, jobs: 0 });
  });

  it("stops at once with a reader's token", async () => {
    const { status, counts } = await run(
      command(),
      server.url,
      (await addToken(user, '/site', 'reader')).secret,
    );
    expect([status, counts['not tried']]).toEqual([2, 3]);
  });

  it('goes on after a break in an upload, and makes nothing twice', async () => {
    let parts = 0;
    const proxy = createServer((incoming, outgoing) => {
      const { method, headers, url } = incoming;
      if (method === 'PUT' && ++parts > 5)
        return void outgoing
          .writeHead(507)
          .end('{"statusCode": 507, "message": "The disk is full."}');
      const answer = (response) =>
        response.pipe(outgoing.writeHead(response.statusCode, response.headers));
      incoming.pipe(request(server.url + url, { method, headers }, answer));
    });
    await new Promise((done) => proxy.listen(0, '127.0.0.1', done));
    const broken = await run(command(), `http://127.0.0.1:${proxy.address().port}`);
    proxy.close();
    expect(broken.counts).toMatchObject({ imported: 1, 'not tried': 2 });
    expect(broken.stderr).toMatch(/disk is full/);

    const { counts, line } = await run(command());
    expect(counts).toMatchObject({ 'already there': 1, completed: 1, imported: 1 });
    expect(await census()).toEqual({ patients: 2, sessions: 2, recordings: 3, jobs: 3 });
    const [a, b] = [await recordingOf(line(A)), await recordingOf(line(B))];
    expect(a.assets.map(({ role, stored }) => stored && role)).toEqual([
      'video',
      'audio',
      'sidecar',
      'companion',
    ]);
    expect(a.assets[0].sha256).toBe(sha256(readFileSync(anna(`${A}_lossless.mp4`))));
    expect(a.imported).toMatchObject({ from: 'openhsv', time: '10:15:30', comment: ANNA.comment });
    const session = await user.get(`/sessions/${b.sessionId}`);
    expect(session).toMatchObject({ date: '2021-03-04', recordingCount: 2 });
    expect(await user.get(`/patients/${session.patientId}`)).toMatchObject({
      familyName: 'Müller',
      birthDate: '1980-02-03',
    });

    // The slit opens every 20 frames, at 4,000 a second.
    const f0 = b.imported.parameters.find(({ name }) => name === 'F0_Spectrum');
    expect([f0.origin, Math.abs(f0.mean - 200) < 4000 / 256]).toEqual(['masks', true]);
    writeFileSync(at('b.rmsk'), await user.get(`/assets/${b.assets.at(-1).id}/content`));
    const masks = await openMaskFile(at('b.rmsk'));
    expect(masks).toMatchObject({ frames: 256, width: WIDTH, height: HEIGHT });
    await masks.close();
    const entries = await server.sql(
      `SELECT FROM "AuditEntry" WHERE action = 'recording.import' AND "tokenId" = $1`,
      [token.id],
    );
    expect(entries).toHaveLength(4);
    expect(await server.sql('SELECT FROM "Job" WHERE NOT bulk')).toEqual([]);
  });

  it('adds a table and masks that turn up later, apart from all that Rima measures', async () => {
    renameSync(anna('gaw.csv'), anna(`${A} gaw.csv`));
    await unpack('1.0.3-256.segmentation', other(`${C}.segmentation`));
    const { counts, line } = await run(command());
    expect(counts).toEqual({ completed: 2, 'already there': 1, failed: 1 });
    expect(line(C).hasMasks).toBe(true);
    expect(await census()).toEqual({ patients: 2, sessions: 2, recordings: 3, jobs: 3 });
    const { imported, analyses } = await recordingOf(line(A));
    expect(imported.parameters[0]).toEqual({
      signal: 'gaw',
      origin: 'table',
      name: 'Jitter%',
      mean: 77.125,
      sd: null,
    });
    const { result } = await user.finished(analyses[0]);
    expect(result.recording.fps).toBe(4000);
    expect(Object.keys(result.parameters).join()).not.toMatch(/openhsv/);
    expect(await server.sql('SELECT FROM "Measurement" WHERE value = 77.125')).toEqual([]);
  });

  it('knows a recording whose patient has been renamed', async () => {
    await server.sql(`UPDATE "Patient" SET "familyName" = 'Renamed' WHERE "familyName" = 'ID0001'`);
    const { counts, line } = await run(command());
    expect(counts).toEqual({ 'already there': 3, failed: 1 });
    expect(line(C).notes).toEqual(['It is filed under Renamed, on 2022-01-01.']);
    expect(readFileSync(at('report.csv'), 'utf8')).toContain(',Müller,Test,1980-02-03,');
  });
});

describe('rima import FOLDER', () => {
  let phantom, imported;

  it('files each listed recording under its patient and day', async () => {
    const clip = {
      frames: 100,
      width: 96,
      height: 96,
      fps: 2000,
      glottisLength: 56,
      glottisWidth: 12,
    };
    phantom = await writePhantom(at('loose/2019'), clip);
    for (const name of ['wrong number', 'alike', 'unlisted', 'x/twice', 'y/twice'])
      await addVideo(at(`loose/${name}.mp4`));
    cpSync(at('loose/alike.mp4'), at('loose/copy.mp4'));
    cpSync(phantom.audio, at('loose/voice.wav'));
    mkdirSync(at('loose/frames'));
    for (let n = 0; n < 16; n++) await writePng(at(`loose/frames/${n}.png`), grey(n));
    const known = await user.post('/patients', {
      familyName: 'Known',
      givenName: 'Test',
      recordNumber: '0047',
    });
    const rows = [
      'File;Record number;Name;Born;Date;fps;Task',
      'D:\\Videos\\2019\\PHANTOM.mp4;0047;;;24.01.2019;;glide',
      'wrong number.mp4;0047;Other, Test;;24.01.2019;;',
      'alike;;Mueller, Test;1980-02-03;25.01.2019;4000;',
      'copy.mp4;;P-3;;25.01.2019;4000;',
      'frames;;P-3;;25.01.2019;4000;',
      'twice.mp4;;P-3;;25.01.2019;;',
      'voice.wav;;P-3;;25.01.2019;;',
    ];
    writeFileSync(at('loose/list.csv'), rows.join('\r\n'));
    const { counts, line } = await run([at('loose')]);
    expect(line('wrong').notes).toEqual(['The record number belongs to Known, Test, 0047.']);
    expect(line('twice').notes[0]).toMatch(/Row 7: It could be x\/twice.mp4 or y\/twice.mp4/);
    expect(line('alike')).toMatchObject({
      isPatientNew: true,
      notes: [expect.stringMatching(/like Müller/)],
    });
    expect(line('copy').notes[0]).toMatch(/same video is also filed under Mueller/);
    expect(counts).toEqual({ imported: 5, failed: 2, 'passed over': 3 });
    imported = await recordingOf(line('phantom'));
    expect(imported).toMatchObject({ task: 'glide', complete: true, imported: { from: 'folder' } });
    expect(await user.get(`/sessions/${imported.sessionId}`)).toMatchObject({
      patientId: known.id,
      date: '2019-01-24',
    });
    const pictures = await user.finished((await recordingOf(line('frames'))).analyses[0]);
    expect(pictures.result.recording).toMatchObject({ frames: 16, fps: 4000 });

    const before = await census();
    expect((await run([at('loose')])).counts['already there']).toBe(5);
    expect(await census()).toEqual(before);
  });

  it('lets the results leave again', async () => {
    const { id } = await user.finished(imported.analyses[0]);
    const get = (format) => user.get(`/analyses/${id}/exports/${format}`);
    expect(String(await get('textgrid'))).toMatch(
      /^File type = "ooTextFile"\nObject class = "TextGrid"/,
    );
    expect(String(await get('pointprocess'))).toMatch(/Object class = "PointProcess"/);
    expect((await get('hdf5')).toString('latin1', 1, 4)).toBe('HDF');
    expect(Object.keys(unzipSync(await get('bagls?start=7&end=8')))).toEqual([
      '7.png',
      '7_seg.png',
      '7.meta',
    ]);
    const files = unzipSync(await get('openhsv'));
    const name = Object.keys(files).find((one) =>
      /^20190124_Known\/20190124_\d{6}_Known_Test.meta$/.test(one),
    );
    expect(JSON.parse(strFromU8(files[name])).Video['Frames per second [Hz]']).toBe(phantom.fps);
    // A twentieth of a second is too little sound for a table.
    expect(
      Object.keys(files)
        .map((one) => one.split('_Test')[1])
        .join(' '),
    ).toBe('.mp4 _lossless.mp4 .segmentation .wav .audio _gaw.csv .meta');
    for (const wrong of ['pdf', 'hdf5?start=500'])
      expect((await user.send('GET', `/analyses/${id}/exports/${wrong}`)).status).toBe(400);
  });
});
