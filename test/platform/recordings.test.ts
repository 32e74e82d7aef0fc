import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { analysisSchema, recordingSchema } from '@rima/contracts';
import { probeVideo } from '@rima/media';
import { writePhantom } from '@rima/phantom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { hasRedis, startOutsidePostgres, startRedis } from '../support/services.js';
import { hasSwift, startSwift } from '../support/swift.js';
import { uploadsInParts } from './parts.fixture.js';

const F0 = 200;
/** More than one part of an upload to S3. */
const LARGE_BYTES = 20_000_000;

describe('on the embedded services', () => recordings([]));
describe.skipIf(!hasRedis || !hasSwift)(
  'on outside Postgres, Redis and S3 (needs redis-server and Swift)',
  () => recordings([startOutsidePostgres, startRedis, startSwift]),
);

function recordings(starters) {
  const running = [];
  let folder, data, server, user, files, recording, analysis;

  beforeAll(async () => {
    folder = scratchFolder();
    data = join(folder.path, 'data');
    for (const start of starters) running.unshift(await start(folder.path));
  });
  beforeAll(async () => {
    server = await startServer(data, Object.assign({}, ...running.map(({ settings }) => settings)));
    running.unshift(server);
  });
  beforeAll(async () => {
    user = new Client(server.url);
    await user.post('/setup', ACCOUNT);
    const phantom = await writePhantom(folder.path, {
      f0: F0,
      fps: 2000,
      frames: 300,
      width: 128,
      height: 128,
      leftAmplitude: 0.5,
    });
    files = { video: readFileSync(phantom.video), audio: readFileSync(phantom.audio) };
    const sidecar = Buffer.from(JSON.stringify({ Video: { 'Frames per second [Hz]': 2000 } }));
    recording = await user.upload({ ...files, sidecar });
    analysis = await user.finished(recording.analyses[0]);
  });
  afterAll(async () => {
    for (const part of running) await part.stop();
    folder?.remove();
  });

  const put = (asset, content) => user.send('PUT', `/assets/${asset.id}/content`, content);
  const file = (of, name, headers = {}) =>
    user.send('GET', `/analyses/${of.id}/files/${name}`, undefined, headers);

  it('keeps nothing in the services that the settings replace', async () => {
    const isEmbedded = starters.length === 0;
    expect(existsSync(join(data, 'postgres'))).toBe(isEmbedded);
    expect(existsSync(join(data, 'objects'))).toBe(isEmbedded);
    expect((await server.sql(`SELECT FROM pg_namespace WHERE nspname = 'bullmq'`)).length > 0).toBe(
      isEmbedded,
    );
  });

  it('analyses video, audio and sidecar that arrive together, once', async () => {
    expect(recordingSchema.parse(recording).analyses).toHaveLength(1);
    const { parameters, recording: measured } = analysisSchema.parse(analysis).result;
    expect(measured).toMatchObject({ fps: 2000, fpsSource: 'sidecar' });
    expect(parameters['gaw.f0'].value / F0).toBeCloseTo(1, 2);
    expect(parameters['audio.f0'].value / F0).toBeCloseTo(1, 2);
    const rows = await server.sql(
      `SELECT value FROM "Measurement" WHERE "analysisId" = $1 AND parameter = 'gaw.f0'`,
      [analysis.id],
    );
    expect(rows).toEqual([{ value: parameters['gaw.f0'].value }]);
  });

  it("serves a result's files whole and by range", async () => {
    for (const { name, sha256: checksum } of analysis.files) {
      expect(sha256((await file(analysis, name)).bytes), name).toBe(checksum);
    }
    expect((await file(analysis, 'result.json')).body).toEqual(analysis.result);
    const whole = await file(analysis, 'frames.bin');
    const part = await file(analysis, 'frames.bin', { range: 'bytes=100-199' });
    expect([part.status, part.bytes]).toEqual([206, whole.bytes.subarray(100, 200)]);
    expect((await file(analysis, 'frames.bin', { range: 'bytes=999999999-' })).status).toBe(416);
  });

  it('exports a PDF and clips, and says what is wrong with a clip that it cannot make', async () => {
    const get = (name) => user.send('GET', `/analyses/${analysis.id}/${name}`);
    const [pdf, ...clips] = await Promise.all(
      ['report.pdf', 'clip.mp4?start=297', 'clip.mp4?end=2&speed=7.5&outline=false'].map(get),
    );
    expect([pdf.headers.get('content-type'), String(pdf.bytes.subarray(0, 5))]).toEqual([
      'application/pdf',
      '%PDF-',
    ]);
    expect(clips[0].headers.get('content-disposition')).toMatch(/rima-\w{8}-frames-297-299\.mp4/);
    for (const [i, wanted] of [
      { frames: 3, fps: 15 },
      { frames: 2, fps: 7.5 },
    ].entries()) {
      writeFileSync(join(folder.path, 'clip.mp4'), clips[i].bytes);
      expect(await probeVideo(join(folder.path, 'clip.mp4'))).toMatchObject(wanted);
    }
    for (const [query, cause] of [
      ['start=300', 'only the frames 0 to 299'],
      ['end=301', 'only the frames 0 to 299'],
      ['start=9&end=9', 'must end after'],
      ['start=1.5', 'start: must be a whole number'],
      ['start=', 'start: must be a whole number'],
      ['speed=121', 'from 1 to 120'],
      ['outline=perhaps', 'must be true or false'],
    ]) {
      const { status, body } = await get(`clip.mp4?${query}`);
      expect([status, body.message], query).toEqual([400, expect.stringContaining(cause)]);
    }
    const { items } = await user.get('/site/audit?kind=export');
    expect(items.map(({ action }) => action).sort()).toEqual([
      'clip.export',
      'clip.export',
      'report.export',
    ]);
  });

  it('analyses again with other settings, and leaves the first analysis as it was', async () => {
    const steady = { start: 40, end: 200 };
    const settings = {
      fps: 1000,
      orientation: 'posterior-bottom',
      steady,
      openhsv: true,
      ignoreAudio: true,
    };
    const again = await user.finished(
      await user.post(`/recordings/${recording.id}/analyses`, settings),
    );
    const { parameters, recording: measured } = again.result;
    expect(parameters['gaw.f0'].value / (F0 / 2)).toBeCloseTo(1, 2);
    expect(parameters['audio.f0'].value).toBeNull();
    expect(measured.steadyFrames).toEqual(steady);
    expect(Object.keys(parameters).some((id) => id.startsWith('openhsv.'))).toBe(true);

    const weakerSide = async (of) => {
      const { leftPx, rightPx } = (await file(of, 'view.json')).body;
      return Math.max(...leftPx) < Math.max(...rightPx) ? 'left' : 'right';
    };
    expect([await weakerSide(analysis), await weakerSide(again)]).toEqual(['left', 'right']);
    expect(await user.get(`/analyses/${analysis.id}`)).toEqual(analysis);
  });

  it('lets nothing change a result or a stored upload', async () => {
    for (const change of [
      `"Analysis" SET quality = 'good'`,
      '"Measurement" SET value = 1',
      `"Asset" SET sha256 = ''`,
    ]) {
      await expect(server.sql(`UPDATE ${change}`)).rejects.toThrow(/never changes/);
    }
    const [video] = recording.assets;
    const before = await user.get(`/recordings/${recording.id}`);
    expect((await put(video, files.video)).body).toEqual(before);
    expect((await put(video, Buffer.alloc(files.video.length))).status).toBe(409);
    expect(sha256(await user.get(`/assets/${video.id}/content`))).toBe(sha256(files.video));
  });

  it('names a faulty file as it was uploaded', async () => {
    const { analyses } = await user.upload({ video: files.video, sidecar: Buffer.from('notes') });
    expect((await user.finished(analyses[0])).error).toMatch(/^P-001 take.meta is not/);
  });

  it('keeps a large upload that is no video, and says what is wrong with it', async () => {
    const video = Buffer.alloc(LARGE_BYTES, 'Some notes, not a video.\n');
    const { assets, analyses } = await user.upload({ video });
    expect(await user.finished(analyses[0])).toMatchObject({
      status: 'failed',
      error: expect.stringMatching(/not a video/),
      result: null,
    });
    expect(assets[0].sha256).toBe(sha256(video));
    expect(sha256(await user.get(`/assets/${assets[0].id}/content`))).toBe(sha256(video));
  });

  it('downloads by a signed address that names no patient and serves nothing else', async () => {
    const path = `${server.url}/api/v1/assets/${recording.assets[0].id}/content`;
    const { headers } = await fetch(path, { headers: { cookie: user.cookie }, redirect: 'manual' });
    const address = new URL(headers.get('location'), server.url).href;
    expect(address).not.toContain('P-001');
    const signed = await fetch(address);
    expect(signed.headers.get('content-disposition')).toMatch(
      /^attachment; filename="rima-\w+-video.mp4"/,
    );
    expect(sha256(await signed.bytes())).toBe(sha256(files.video));
    expect((await fetch(address.replace('.mp4', '.wav'))).status).toBe(403);
  });

  it('takes no short, long, altered or broken-off upload, and then takes the right one', async () => {
    const video = randomBytes(LARGE_BYTES);
    const announced = { fileName: 'take.avi', bytes: video.length, sha256: sha256(video) };
    const { id, assets } = await user.announce({}, { video: announced });
    const [asset] = assets;

    const broken = request(`${server.url}/api/v1/assets/${asset.id}/content`, {
      method: 'PUT',
      headers: { cookie: user.cookie, 'content-length': video.length },
    }).on('error', () => {});
    await new Promise((resolve) => broken.write(video.subarray(0, -1), resolve));
    broken.destroy();
    expect((await put(asset, video.subarray(1))).body.message).toMatch(/only 19999999 arrived/);
    expect((await put(asset, Buffer.concat([video, Buffer.of(0)]))).body.message).toMatch(
      /more arrived/,
    );
    expect((await put(asset, Buffer.alloc(video.length))).body.message).toMatch(/SHA-256/);
    expect(await user.get(`/recordings/${id}`)).toMatchObject({ complete: false, analyses: [] });

    expect((await put(asset, video)).body).toMatchObject({ complete: true, analyses: [{}] });
  });

  uploadsInParts(() => ({
    user,
    data,
    settings: Object.assign({}, ...running.map(({ settings }) => settings)),
  }));

  it('has logged no error, and the lack of a GPU no more than once', () => {
    expect(server.output().split('No GPU').length).toBeLessThanOrEqual(2);
    expect(server.output()).not.toMatch(/error|warn|fail|cannot/i);
  });
}
