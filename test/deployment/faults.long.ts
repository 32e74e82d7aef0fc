import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writePhantom } from '@rima/phantom';
import { expect, it, vi } from 'vitest';
import { seeded } from '../agent-faults/takes.mjs';
import { sha256 } from '../support/client.js';
import { canDeploy } from '../support/deployment.js';
import { sendInParts } from '../support/parts.js';
import { scratchFolder } from '../support/processes.js';
import { startDeployment } from './start.js';

const COUNT = Number(process.env.RIMA_TEST_RECORDINGS ?? 200);
const CLIPS = 8;
/** Uploads stay this far ahead of results, so that a fault finds some of both under way. */
const BACKLOG = 8;
const PATIENCE = { timeout: 900_000, interval: 300 };

/** No two recordings have the same result: each has its own capture rate. */
async function plan(folder) {
  const videos = [];
  for (let clip = 0; clip < CLIPS; clip++) {
    const options = { frames: 120, width: 96, height: 96, f0: 240 + 10 * clip, seed: clip };
    videos.push(readFileSync((await writePhantom(join(folder, String(clip)), options)).video));
  }
  return Array.from({ length: COUNT }, (_, index) => ({
    video: videos[index % CLIPS],
    fps: 3900 + index,
  }));
}

const persist = (step) => vi.waitFor(step, PATIENCE);

/** Sends all recordings as a patient client does, and calls `meddle` before each. */
async function run({ site, user }, recordings, meddle = () => {}) {
  await Promise.all([site.addWorker({ RIMA_THREADS: '1' }), site.addWorker({ RIMA_THREADS: '1' })]);
  const session = await user.newSession();
  const unfinished = async () => (await site.sql('SELECT * FROM unfinished_jobs()')).length;
  const ids = [];
  for (const [index, { video, fps }] of recordings.entries()) {
    await persist(async () => expect(await unfinished()).toBeLessThan(BACKLOG));
    await meddle(index);
    const file = { fileName: 'take.mp4', bytes: video.length, sha256: sha256(video) };
    const { id, assets } = await persist(() =>
      user.post(`/sessions/${session.id}/recordings`, { fps, video: file }),
    );
    await persist(() => sendInParts(user, assets[0], video));
    ids.push(id);
  }
  await meddle(Infinity);
  await persist(async () => expect(await unfinished()).toBe(0));

  const outcomes = [];
  for (const id of ids) {
    const { analyses, assets } = await user.get(`/recordings/${id}`);
    expect(analyses).toMatchObject([{ status: 'done' }]);
    const { result } = await user.get(`/analyses/${analyses[0].id}`);
    outcomes.push({
      original: sha256(await user.get(`/assets/${assets[0].id}/content`)),
      waveform: sha256(await user.get(`/analyses/${analyses[0].id}/files/gaw.csv`)),
      parameters: result.parameters,
      quality: result.quality,
    });
  }
  expect(await site.sql('SELECT count(*)::int FROM "Analysis"')).toEqual([{ count: COUNT }]);
  const verify = site.tools('verify');
  expect(await verify.ended, verify.output()).toBe(0);
  return outcomes;
}

/** Each fault strikes at a seeded moment while the next uploads go on. */
function saboteur(site) {
  const random = seeded('faults');
  const kill = (part) => async () => {
    await part().stop('SIGKILL');
    await sleep(500 + 3000 * random());
    await part().start();
  };
  const faults = {
    'first worker': kill(() => site.workers[0]),
    api: kill(() => site.parts.api),
    redis: kill(() => site.parts.redis),
    postgres: kill(() => site.parts.postgres),
    'second worker': kill(() => site.workers[1]),
    minio: kill(() => site.parts.minio),
  };
  const empty = ['redis emptied', async () => expect(site.redis('FLUSHALL')).toContain('OK')];
  const order = [...Object.entries(faults), empty, ...Object.entries(faults).reverse()];
  const struck = [];
  let striking = Promise.resolve();
  const meddle = async (index) => {
    const isDue = index >= ((struck.length + 1) * COUNT) / (order.length + 1);
    if (!isDue) return;
    await striking;
    const [name, strike] = order[struck.length] ?? [];
    if (!name) return;
    struck.push(name);
    striking = sleep(1500 * random()).then(strike);
    if (index === Infinity) await meddle(index);
  };
  return { meddle, struck };
}

it.skipIf(!canDeploy)(
  'a fault run (needs Postgres, Redis, MinIO and Caddy)',
  async ({ task, onTestFinished }) => {
    const folder = scratchFolder();
    const recordings = await plan(folder.path).finally(folder.remove);
    const quiet = await startDeployment(onTestFinished);
    const calm = await run(quiet, recordings);
    await quiet.site.stop();
    expect(new Set(calm.map(({ parameters }) => parameters['gaw.f0'].value)).size).toBe(COUNT);
    expect(calm.map(({ original }) => original)).toEqual(
      recordings.map(({ video }) => sha256(video)),
    );

    const shaken = await startDeployment(onTestFinished);
    const { meddle, struck } = saboteur(shaken.site);
    expect(await run(shaken, recordings, meddle)).toEqual(calm);

    const [{ count }] = await shaken.site.sql('SELECT count(*)::int FROM "Job" WHERE attempts > 1');
    const broken = shaken.site.workers.flatMap(
      (worker) => worker.output().match(/broke off/g) ?? [],
    );
    task.meta.figures =
      `${COUNT} acknowledged uploads, each with one result, equal to the calm run's.\n` +
      `${struck.length} faults: ${struck.join(', ')}.\n` +
      `${count} jobs were taken over or run twice; ${broken.length} runs broke off in an outage.`;
  },
);
