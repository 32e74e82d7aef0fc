// `npm run bench:workstation`: what the page of a long recording loads at first, and how it scrubs.
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { PatientDto, RecordingDto, SessionDto } from '@rima/contracts';
import { writePhantom } from '@rima/phantom';
import { BenchServer } from '../study/server.js';
import { measurePage } from './page.js';

const FRAMES = 16_000;
const TARGETS = { bytes: 2e6, taskMs: 50 };
const ACCOUNT = {
  siteName: 'Benchmark',
  name: 'Benchmark',
  email: 'benchmark@example.org',
  password: 'for a server that lasts minutes',
};

async function analysed(server: BenchServer, folder: string): Promise<string> {
  const send = async <Answer>(path: string, body?: object, method?: string): Promise<Answer> =>
    (await server.send<Answer>(path, body, method)).answer;
  const paths = await writePhantom(folder, { frames: FRAMES, width: 256, height: 256, noise: 4 });
  const files = {
    video: await readFile(paths.video),
    audio: await readFile(paths.audio),
    sidecar: await readFile(paths.sidecar),
  };
  await send('/setup', ACCOUNT);
  const patient = await send<PatientDto>('/patients', { familyName: 'Synthetic' });
  const session = await send<SessionDto>(`/patients/${patient.id}/sessions`, {
    date: '2026-01-01',
  });
  const announced = Object.entries(files).map(([role, { length }]) => [
    role,
    { fileName: role, bytes: length },
  ]);
  const { id, assets } = await send<RecordingDto>(
    `/sessions/${session.id}/recordings`,
    Object.fromEntries(announced),
  );
  for (const asset of assets)
    await send(`/assets/${asset.id}/content`, files[asset.role as keyof typeof files], 'PUT');
  for (; ; await setTimeout(1000)) {
    const [analysis] = (await send<RecordingDto>(`/recordings/${id}`)).analyses;
    if (analysis?.status === 'done') return id;
    if (analysis?.error) throw new Error(analysis.error);
  }
}

const folder = await mkdtemp(join(tmpdir(), 'rima-bench-'));
const server = await BenchServer.start(join(folder, 'data'), { workers: 1 });
try {
  console.log(
    `${cpus()[0]?.model}, ${availableParallelism()} cores. Analysing ${FRAMES} frames ...`,
  );
  const { bytes, scrubs } = await measurePage(
    server.url,
    ACCOUNT,
    await analysed(server, join(folder, 'phantom')),
  );
  console.log(`The first picture and all plots, with the scripts: ${(bytes / 1e6).toFixed(2)} MB`);
  console.table(scrubs);
  if (
    bytes >= TARGETS.bytes ||
    Object.values(scrubs).some((scrub) => scrub['longest task ms'] > TARGETS.taskMs)
  ) {
    console.log('A target is missed.');
    process.exitCode = 1;
  }
} finally {
  await server.stop();
  await rm(folder, { recursive: true });
}
