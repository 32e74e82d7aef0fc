import { spawnSync } from 'node:child_process';
import { appendFileSync, chownSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePhantom } from '@rima/phantom';
import { openProducer } from '@rima/queue';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { isListening, scratchFolder, until } from '../support/processes.js';
import { RIMA, rima, startServer } from '../support/server.js';

const folder = scratchFolder();
const data = join(folder.path, 'rima data');
const postgresPort = () => Number(readFileSync(join(data, 'postgres.port'), 'utf8'));
let server, user, video;

async function start(settings = {}) {
  server = await startServer(data, settings);
  user ??= new Client(server.url);
  user.url = server.url;
}

async function refusal(args, settings = {}) {
  const run = rima(args, { RIMA_PORT: '0', ...settings });
  expect(await run.ended, run.output()).toBe(2);
  expect(run.output()).not.toMatch(/^\s+at /m);
  return run.output();
}

const isSegmenting = (analysis) => async () =>
  (await user.get(`/analyses/${analysis.id}`)).progress?.stage === 'segmenting';

beforeAll(async () => {
  video = readFileSync(
    (await writePhantom(folder.path, { frames: 300, width: 128, height: 128 })).video,
  );
  await start({ RIMA_WORKERS: '0' });
  await user.post('/setup', ACCOUNT);
});
afterAll(() => server?.stop().finally(folder.remove));

describe('a running server', () => {
  it('listens on loopback, and keeps its data from other users', () => {
    expect(new URL(server.url).hostname).toBe('127.0.0.1');
    for (const name of ['.', 'secrets.json', 'postgres', 'objects']) {
      expect(statSync(join(data, name)).mode & 0o077, name).toBe(0);
    }
  });

  it('makes a second one say why it cannot start', async () => {
    const other = join(folder.path, 'other');
    const { port } = new URL(server.url);
    expect(await refusal(['serve', '--data', data])).toMatch(
      /Another Rima server is using the data folder/,
    );
    expect(await refusal(['serve', '--data', other, '--port', port])).toContain(
      `Port ${port} is in use`,
    );
    expect(await refusal(['serve', '--data', join(data, 'secrets.json')])).toMatch(/is a file/);
    expect(await refusal(['worker', '--data', other])).toMatch(/No Rima server is running/);
    expect(await refusal(['serve', '--data', other], { RIMA_REDIS_URL: 'localhost' })).toMatch(
      /RIMA_REDIS_URL must be a URL/,
    );
    expect(await user.get('/health')).toEqual({ status: 'ok' });
  });

  it('takes a worker that is started by hand, which runs a job only once', async () => {
    const [analysis] = (await user.upload({ video }, { fps: 4000 })).analyses;
    expect(analysis.status).toBe('queued');
    const worker = rima(['worker', '--data', data]);
    try {
      expect((await user.finished(analysis)).status).toBe('done');
      const queue = await openProducer({ databaseUrl: server.databaseUrl });
      await until(async () => (await server.sql('SELECT FROM bullmq.job')).length === 0);
      await queue.add([{ id: analysis.id, bulk: false }]).finally(queue.close);
      await until(async () => (await server.sql('SELECT FROM bullmq.job')).length === 0);
      expect(await server.sql('SELECT status, attempts FROM "Job"')).toEqual([
        { status: 'done', attempts: 1 },
      ]);
    } finally {
      expect(await worker.stop()).toBe(0);
    }
  });
});

describe('a stored file that has changed on disk', () => {
  it('is not measured', async () => {
    await server.stop();
    await start();
    const [{ objectKey, recordingId }] = await server.sql('SELECT * FROM "Asset"');
    appendFileSync(join(data, 'objects', objectKey), Buffer.from('\0\0\0\bfree'));
    const frames = { start: 0, end: 20 };
    const analysis = await user.finished(
      await user.post(`/recordings/${recordingId}/analyses`, { frames }),
    );
    expect(analysis).toMatchObject({ result: null, error: expect.stringMatching(/checksum/) });
    writeFileSync(join(data, 'objects', objectKey), video);
  });
});

describe('a second start', () => {
  it.each([
    ['Ctrl-C', 'SIGINT', 0],
    ['kill -9', 'SIGKILL', null],
  ])(
    'after %s finds the data, and finishes the analysis that was under way',
    async (_, signal, status) => {
      const { assets, analyses } = await user.upload({ video }, { fps: 4000 });
      await until(isSegmenting(analyses[0]));

      expect(await server.stop(signal)).toBe(status);
      expect(await isListening(postgresPort())).toBe(false);

      await start();
      expect(
        (await user.finished(analyses[0])).result.parameters['gaw.f0'].value / 187,
      ).toBeCloseTo(1, 2);
      expect(sha256(await user.get(`/assets/${assets[0].id}/content`))).toBe(sha256(video));
    },
  );

  it("after a power cut ignores Postgres's stale lock, and queues again what the queue has lost", async () => {
    const lock = join(data, 'postgres', 'postmaster.pid');
    const stale = readFileSync(lock, 'utf8').replace(/^\d+/, String(process.pid));
    const [{ id }] =
      await server.sql(`INSERT INTO "Job" (id, "siteId", "recordingId", settings, status)
      SELECT gen_random_uuid(), "siteId", id, '{"frames": {"start": 0, "end": 50}}', 'running'
      FROM "Recording" LIMIT 1 RETURNING id`);
    await server.stop();
    writeFileSync(lock, stale);

    await start();
    expect((await user.finished({ id })).result.recording.frames).toBe(50);
  });
});

const unprivileged = { uid: 65534, gid: 65534 };
const canSwitchUser =
  process.getuid?.() === 0 &&
  spawnSync(process.execPath, [RIMA, '--version'], unprivileged).status === 0;

// When the tests do not run as root, all those above show this.
it.skipIf(!canSwitchUser)(
  'serves pages as a user who is not root and cannot write to Rima',
  async () => {
    const home = scratchFolder();
    chownSync(home.path, unprivileged.uid, unprivileged.gid);
    const own = await startServer(join(home.path, 'data'), { RIMA_WORKERS: '0' }, unprivileged);
    try {
      await new Client(own.url).post('/setup', ACCOUNT);
      expect(await (await fetch(`${own.url}/patients/1`)).text()).toContain('not a medical device');
    } finally {
      await own.stop().finally(home.remove);
    }
  },
);
