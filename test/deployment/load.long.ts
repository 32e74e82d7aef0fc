import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { CAPTURE_FPS, makeClip } from '../../apps/bench/src/clips.js';
import { canDeploy } from '../support/deployment.js';
import { sendInParts } from '../support/parts.js';
import { addPerson } from '../support/people.js';
import { startDeployment } from './start.js';

const FRAMES = 4000;
const JOBS_A_WORKER = 4;
const USERS = 50;
const SECONDS = 30;

/** Processor seconds of a process and all below it, living or ended. Linux counts hundredths. */
function cpuSeconds(pid: number) {
  const stats = readdirSync('/proc').flatMap((name) => {
    try {
      const fields = readFileSync(`/proc/${Number(name)}/stat`, 'utf8')
        .split(') ')[1]
        .split(' ');
      return [{ pid: Number(name), parent: Number(fields[1]), ticks: fields.slice(11, 15) }];
    } catch {
      return [];
    }
  });
  const ticksOf = (own) =>
    stats
      .filter(({ parent }) => parent === own.pid)
      .reduce(
        (sum, child) => sum + ticksOf(child),
        own.ticks.reduce((a, b) => a + Number(b), 0),
      );
  return ticksOf(stats.find((one) => one.pid === pid)) / 100;
}

/** Gives the processor time that each part has used since this call, in `unit` seconds. */
function meter(parts) {
  const before = Object.entries(parts).map(([name, { pid }]) => [name, pid(), cpuSeconds(pid())]);
  return (unit) =>
    before
      .map(([name, pid, start]) => `${name} ${((cpuSeconds(pid) - start) / unit).toFixed(1)}`)
      .join(', ');
}

describe.skipIf(!canDeploy)('load (needs Postgres, Redis, MinIO and Caddy)', () => {
  let site, user, video, stop, recording;

  beforeAll(async () => {
    ({ site, user } = await startDeployment((end) => (stop = end)));
    video = readFileSync(await makeClip(site.folder, { width: 256, height: 256, frames: FRAMES }));
  }, 600_000);
  afterAll(() => stop?.());

  async function upload(content, by = user) {
    const { id, assets } = await by.announce({ video: content }, { fps: CAPTURE_FPS });
    await sendInParts(by, assets[0], content);
    return by.get(`/recordings/${id}`);
  }

  /** Seconds for a recording. Each worker is held to one core, with its decoder. */
  async function pace() {
    const worker = await site.addWorker({ RIMA_THREADS: '1' });
    execFileSync('taskset', ['-apc', String(site.workers.length - 1), String(worker.pid())]);
    const signal = (name) => site.workers.forEach((one) => process.kill(one.pid(), name));
    const count = JOBS_A_WORKER * site.workers.length;
    signal('SIGSTOP');
    for (let job = 0; job < count; job++) recording = await upload(video);
    const start = performance.now();
    signal('SIGCONT');
    const isDone = async () => (await site.sql('SELECT * FROM unfinished_jobs()')).length === 0;
    await vi.waitUntil(isDone, { timeout: 1_800_000, interval: 500 });
    return (performance.now() - start) / 1000 / count;
  }

  it('two workers beside one', async ({ task }) => {
    const [one, two] = [await pace(), await pace()];
    expect(await site.sql(`SELECT DISTINCT quality FROM "Analysis"`)).toEqual([
      { quality: 'good' },
    ]);
    const [{ recordings, resultBytes }] = (await user.get('/operations')).storage.sites;
    const [{ bytes }] = await site.sql(`SELECT sum(pg_total_relation_size(oid))::float8 AS bytes
      FROM pg_class WHERE relname IN ('Analysis', 'Measurement', 'Job', 'Asset', 'Recording')`);
    task.meta.figures =
      `256×256, ${FRAMES} frames: ${one.toFixed(1)} s a recording with one worker, ${two.toFixed(1)} s with two: ` +
      `${(one / two).toFixed(2)}× the throughput.\nEach keeps ${(resultBytes / recordings / 1e6).toFixed(1)} MB ` +
      `of results and ${(bytes / recordings / 1e3).toFixed(0)} kB of rows.`;
    await Promise.all(site.workers.map((worker) => worker.stop()));
  });

  it('the cost of an upload', async ({ task }) => {
    const content = randomBytes(250e6);
    const used = meter(site.parts);
    expect((await upload(content)).complete).toBe(true);
    task.meta.figures = `Processor seconds for a GB: ${used(content.length / 1e9)}.`;
  });

  it(`${USERS} users at once`, async ({ task }) => {
    const people = [];
    for (let count = 0; count < USERS; count++)
      people.push(await addPerson(user, '/site', 'clinician', `User ${count}`));
    const [{ id }] = recording.analyses;
    const { patientId } = await user.get(`/sessions/${recording.sessionId}`);
    const visit = (person) => [
      () =>
        fetch(`${site.url}/patients`).then((page) =>
          expect(page.ok && page.text()).resolves.toContain('Rima'),
        ),
      () => person.get('/site/worklist'),
      () => person.post('/patients/search', { query: 'P-001' }),
      ...['', '/sessions', '/course'].map(
        (part) => () => person.get(`/patients/${patientId}${part}`),
      ),
      () => person.get(`/recordings/${recording.id}`),
      () => person.get(`/analyses/${id}`),
      () => person.get(`/analyses/${id}/files/view.json`),
      async () => {
        const range = { range: 'bytes=0-99999' };
        const { status } = await person.send(
          'GET',
          `/analyses/${id}/files/frames.bin`,
          undefined,
          range,
        );
        expect(status).toBe(206);
      },
      async () => (person.patient = await person.post('/patients', { familyName: 'Test' })),
      () => person.post(`/patients/${person.patient.id}/sessions`, { date: '2026-03-04' }),
    ];

    const [times, errors] = [[], []];
    const used = meter(site.parts);
    const start = performance.now();
    await Promise.all(
      people.map(async (person) => {
        while (performance.now() - start < 1000 * SECONDS) {
          for (const request of visit(person)) {
            const sent = performance.now();
            await request().catch((error) => errors.push(error.message));
            times.push(performance.now() - sent);
          }
        }
      }),
    );
    times.sort((a, b) => a - b);
    const at = (share) => Math.round(times[Math.floor(share * times.length)]);
    task.meta.figures =
      `${times.length} requests with no pause between, ${errors.length} errors; ` +
      `${Math.round((1000 * times.length) / (performance.now() - start))} a second; median ${at(0.5)} ms, 95 % within ${at(0.95)} ms.\n` +
      `Processor ms for a request: ${used(times.length / 1000)}.`;
    expect(errors).toEqual([]);
  });
});
