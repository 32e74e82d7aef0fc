// `npm run bench:study`: the lookup at two sizes, and a study's routes at the larger one.
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { IMPORT_LIMITS, type Dashboard, type PatientList } from '@rima/contracts';
import { median, quantile, seededRandom, sum } from '@rima/signal';
import { addStudy, importPeople } from './fill.js';
import { makePeople, pick, type Person } from './people.js';
import { KINDS } from './searches.js';
import { BenchServer } from './server.js';

const SIZES = [10_000, 100_000];
const ROUNDS = { warming: 20, timed: 150 };
const STUDY_RUNS = 5;
const TARGETS = { ratio: 3, dashboardMs: 1000 };
const ACCOUNT = {
  siteName: 'Benchmark',
  name: 'Benchmark',
  email: 'benchmark@example.org',
  password: 'for a server that lasts minutes',
};

interface Clinic extends Awaited<ReturnType<typeof addStudy>> {
  readonly server: BenchServer;
  readonly people: readonly Person[];
}

const fixed = (value: number): number => Number(value.toFixed(1));

async function fill(server: BenchServer, size: number): Promise<Clinic> {
  const people = makePeople(size);
  await server.send('/setup', ACCOUNT);
  const importMs = await importPeople(server, people);
  const study = await addStudy(server, size);
  console.log(
    `${size} patients, imported in at most ${fixed(importMs / 1000)} s for a file of ` +
      `${Math.min(size, IMPORT_LIMITS.rows)}; ${study.participants} participants, ` +
      `${study.takes} takes, ${study.measurements} measurements.`,
  );
  return { server, people, ...study };
}

async function timeSearch(clinic: Clinic, kind: string, seed: number): Promise<number> {
  const { uniform } = seededRandom(seed);
  const person = pick(clinic.people, uniform);
  const { make, isWhole } = KINDS[kind]!;
  const search = make(person, uniform, clinic.studyId);
  const { answer, ms } = await clinic.server.send<PatientList>('/patients/search', search);
  if (isWhole && !answer.items.some(({ recordNumber }) => recordNumber === person.recordNumber))
    throw new Error(`"${search.query}" did not find its patient`);
  return ms;
}

/** The servers take turns, so that a busy spell of the machine falls on both. Resolves to the ratio. */
async function timeLookup(clinics: readonly Clinic[]): Promise<number> {
  const times = new Map(Object.keys(KINDS).map((kind) => [kind, clinics.map((): number[] => [])]));
  let seed = 0;
  for (let round = -ROUNDS.warming; round < ROUNDS.timed; round++) {
    for (const [kind, byClinic] of times) {
      seed++;
      for (const [i, clinic] of clinics.entries()) {
        const ms = await timeSearch(clinic, kind, seed);
        if (round >= 0) byClinic[i]!.push(ms);
      }
    }
  }
  const all = clinics.map((_, i) => [...times.values()].flatMap((byClinic) => byClinic[i]!));
  const ratioOf = ([small, large]: number[][]): number =>
    quantile(large!, 0.95) / quantile(small!, 0.95);
  const row = (byClinic: number[][]): object => ({
    ...Object.fromEntries(
      byClinic.map((ms, i) => [`p95 at ${SIZES[i]}`, fixed(quantile(ms, 0.95))]),
    ),
    ratio: fixed(ratioOf(byClinic)),
    [`median at ${SIZES[1]}`]: fixed(median(byClinic[1]!)),
    slowest: fixed(Math.max(...byClinic[1]!)),
  });
  console.log('Lookup, in ms:');
  console.table(
    Object.fromEntries([...times, ['all', all] as const].map(([k, ms]) => [k, row(ms)])),
  );
  return ratioOf(all);
}

/** Resolves to the dashboard's slowest time. */
async function timeStudy({ server, studyId, takes }: Clinic): Promise<number> {
  const table: Record<string, { median: number; slowest: number }> = {};
  for (const route of ['dashboard', 'participants', 'takes', 'results?outcome=gaw.f0']) {
    const times = [];
    for (let run = 0; run < STUDY_RUNS; run++)
      times.push((await server.send(`/studies/${studyId}/${route}`)).ms);
    table[route] = { median: fixed(median(times)), slowest: fixed(Math.max(...times)) };
  }
  const { answer } = await server.send<Dashboard>(`/studies/${studyId}/dashboard`);
  const shown = sum(answer.takes.map(({ count }) => count));
  if (shown !== takes) throw new Error(`The dashboard counts ${shown} of ${takes} takes`);
  console.log(`The study at ${SIZES[1]} patients, in ms:`);
  console.table(table);
  return table.dashboard!.slowest;
}

const folder = await mkdtemp(join(tmpdir(), 'rima-bench-'));
const servers: BenchServer[] = [];
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores.`);
try {
  const clinics = [];
  for (const size of SIZES) {
    servers.push(await BenchServer.start(join(folder, String(size))));
    clinics.push(await fill(servers.at(-1)!, size));
  }
  const measured = { ratio: await timeLookup(clinics), dashboardMs: await timeStudy(clinics[1]!) };
  for (const name of ['ratio', 'dashboardMs'] as const) {
    const isMet = measured[name] <= TARGETS[name];
    console.log(`${name}: ${fixed(measured[name])}, ${isMet ? 'within' : 'OVER'} ${TARGETS[name]}`);
    if (!isMet) process.exitCode = 1;
  }
} finally {
  await Promise.all(servers.map((server) => server.stop()));
  await rm(folder, { recursive: true, force: true });
}
