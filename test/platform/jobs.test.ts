import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writePhantom } from '@rima/phantom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client } from '../support/client.js';
import { addToken } from '../support/people.js';
import { scratchFolder, until } from '../support/processes.js';
import { rima, startServer } from '../support/server.js';

const folder = scratchFolder();
const data = join(folder.path, 'data');
const TOKEN = 'a token for the metrics of this test';
const SHORT = { frames: { start: 0, end: 30 } };
let server, user, worker, video, recording;

const startWorker = () => (worker = rima(['worker', '--data', data]));
const again = (by, settings = {}) => by.post(`/recordings/${recording.id}/analyses`, settings);
const stateOf = ({ id }) => user.get(`/analyses/${id}`);
const counts = async () =>
  Object.fromEntries(
    (await user.get('/operations')).jobs.map(({ state, count }) => [state, count]),
  );

beforeAll(async () => {
  server = await startServer(data, {
    ...{ RIMA_WORKERS: '0', RIMA_LOG_LEVEL: 'info' },
    ...{ RIMA_METRICS_TOKEN: TOKEN },
  });
  user = new Client(server.url);
  await user.post('/setup', ACCOUNT);
  const phantom = await writePhantom(folder.path, { frames: 300, width: 128, height: 128 });
  video = readFileSync(phantom.video);
});
afterAll(async () => {
  await worker?.stop();
  await server?.stop().finally(folder.remove);
});

describe('jobs', () => {
  it('can be cancelled while they wait, and the server says that no worker runs', async () => {
    recording = await user.upload({ video }, { fps: 4000 });
    expect(await user.get('/ready')).toEqual({ status: 'degraded', queue: true, workers: 0 });
    expect(await user.post(`/analyses/${recording.analyses[0].id}/cancel`)).toMatchObject({
      status: 'failed',
      fault: 'cancelled',
    });
  });

  it("of a person go ahead of a script's earlier ones, which the operator can cancel and retry", async () => {
    const script = await addToken(user, '/site', 'clinician');
    await again(script, SHORT);
    expect(await user.post('/operations/cancel-bulk')).toEqual({ count: 1 });
    expect(await counts()).toMatchObject({ bulk: 0, cancelled: 1 });
    expect(await user.post('/operations/retry', { fault: 'cancelled' })).toEqual({ count: 1 });
    const [bulk, urgent] = [await again(script, SHORT), await again(user, SHORT)];
    expect(await counts()).toMatchObject({ bulk: 2, waiting: 1, cancelled: 0 });

    startWorker();
    await user.finished(bulk);
    const order = await server.sql('SELECT id FROM "Analysis" ORDER BY "createdAt"');
    expect(order).toHaveLength(3);
    expect(order[0].id).toBe(urgent.id);
    expect((await user.send('POST', `/analyses/${urgent.id}/cancel`)).status).toBe(409);
  });

  it('leave no result if they are cancelled while they run', async () => {
    const job = await again(user, { roi: { x: 0, y: 0, width: 120, height: 120 } });
    await until(async () => (await stateOf(job)).status === 'running');
    await user.post(`/analyses/${job.id}/cancel`);
    await user.finished(await again(user, SHORT));
    expect(await stateOf(job)).toMatchObject({ fault: 'cancelled', result: null });
  });

  it('are tried again ever later, then set aside with the cause, until the operator retries', async () => {
    const [{ objectKey }] = await server.sql('SELECT * FROM "Asset"');
    const [path, away] = [join(data, 'objects', objectKey), join(folder.path, 'away')];
    renameSync(path, away);
    expect(await user.finished(await again(user, SHORT))).toMatchObject({
      fault: 'server',
      error: expect.stringContaining("4 times: a file is missing from the server's store"),
    });
    const tries = worker
      .output()
      .match(/.*"The analysis broke off".*/g)
      .map((line) => Date.parse(JSON.parse(line).time));
    expect(tries.slice(1).map((time, i) => time - tries[i] >= 900 * 2 ** i)).toEqual([
      true,
      true,
      true,
    ]);
    expect(await counts()).toMatchObject({ serverFault: 1 });

    mkdirSync(dirname(path), { recursive: true });
    renameSync(away, path);
    expect(await user.post('/operations/retry', { fault: 'server' })).toEqual({ count: 1 });
    const [retried] = (await user.get(`/recordings/${recording.id}`)).analyses;
    expect((await user.finished(retried)).result.recording.frames).toBe(30);
    expect(await counts()).toMatchObject({ serverFault: 0 });
  });

  it('blame the server for an original that was damaged in the store', async () => {
    const [{ objectKey }] = await server.sql('SELECT * FROM "Asset"');
    const path = join(data, 'objects', objectKey);
    writeFileSync(path, Buffer.alloc(video.length));
    const ended = await user.finished(await again(user, SHORT));
    writeFileSync(path, video);
    expect(ended).toMatchObject({
      fault: 'server',
      error: expect.stringContaining('from a backup'),
    });
  });

  it('do not silently replace one that someone else has started', async () => {
    const [seen] = (await user.get(`/recordings/${recording.id}`)).analyses;
    const correct = () =>
      user.send('POST', `/recordings/${recording.id}/analyses?after=${seen.id}`, SHORT);
    const answers = await Promise.all([correct(), correct()]);
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409]);
    await user.finished(answers.find(({ status }) => status === 201).body);
  });

  it('are finished by a worker that gets SIGTERM, which takes no more', async () => {
    const job = await again(user, { roi: { x: 0, y: 0, width: 110, height: 110 } });
    const next = await again(user, SHORT);
    await until(async () => (await stateOf(job)).status === 'running');
    process.kill(worker.pid, 'SIGTERM');
    expect(await worker.ended).toBe(0);
    expect([(await stateOf(job)).status, (await stateOf(next)).status]).toEqual(['done', 'queued']);
    expect((await user.get('/operations')).workers).toEqual([]);
  });
});

describe('watching', () => {
  it('gives metrics to the bearer of the token alone', async () => {
    expect((await user.send('GET', '/metrics')).status).toBe(401);
    const { bytes } = await user.send('GET', '/metrics', undefined, {
      authorization: `Bearer ${TOKEN}`,
    });
    expect(String(bytes).split('\n')).toEqual(
      expect.arrayContaining([
        'rima_up{service="store"} 1',
        'rima_jobs{state="waiting"} 1',
        `rima_storage_bytes{kind="originals"} ${video.length}`,
        'rima_request_seconds_count{method="POST",route="/api/v1/analyses/:id/cancel",status="409"} 1',
      ]),
    );
  });

  it('logs a failed request under its id, and never a name', async () => {
    await server.sql(`ALTER TABLE "Patient" ADD CONSTRAINT broken CHECK ("givenName" = '')`);
    const patient = { familyName: 'Secretname', givenName: 'Secretname' };
    const { status, body, headers } = await user.send('POST', '/patients', patient);
    await user.send('GET', '/Secretname?name=Secretname', undefined, {
      'x-request-id': 'Secretname',
    });
    const requestId = headers.get('x-request-id');
    expect([status, body.message]).toEqual([500, expect.stringContaining(requestId)]);

    await until(() => server.output().includes('"status":404'));
    const lines = server
      .output()
      .match(/^\{.*/gm)
      .map((line) => JSON.parse(line));
    expect(lines.filter((line) => line.requestId === requestId)).toMatchObject([
      { level: 'error', error: { code: expect.stringContaining('23514') } },
      { level: 'info', method: 'POST', route: '/api/v1/patients', status: 500 },
    ]);
    expect(server.output() + worker.output()).not.toMatch(/Secretname|P-001|example\.org/);
  });
});

describe('guards', () => {
  it('let only scripts with the nonce of that one answer run', async () => {
    const answers = [await fetch(server.url), await fetch(server.url)];
    const [nonce, other] = answers.map(
      ({ headers }) =>
        /script-src 'self' 'nonce-([^']+)';/.exec(headers.get('content-security-policy'))[1],
    );
    const scripts = (await answers[0].text()).match(/<script[^>]*>/g);
    expect(nonce).not.toBe(other);
    expect(scripts.filter((tag) => !tag.includes(`nonce="${nonce}"`))).toEqual([]);
  });

  it('refuse deep nesting', async () => {
    const deep = JSON.parse('['.repeat(40) + ']'.repeat(40));
    expect((await user.send('POST', '/patients', { deep })).body.message).toContain('32 levels');
  });

  it('slow down a script, but not its maker', async () => {
    const script = await addToken(user, '/site', 'reader');
    await server.stop();
    server = await startServer(data, { RIMA_WORKERS: '0', RIMA_REQUESTS_PER_MINUTE: '10' });
    user.url = script.url = server.url;
    const answers = await Promise.all(Array.from({ length: 13 }, () => script.send('GET', '/me')));
    const refused = answers.filter(({ status }) => status === 429);
    expect(refused).toHaveLength(3);
    expect(Number(refused[0].headers.get('retry-after'))).toBeGreaterThan(0);
    expect((await user.send('GET', '/me')).status).toBe(200);
  });
});
