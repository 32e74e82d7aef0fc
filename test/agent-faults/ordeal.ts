import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatBytes } from '@rima/contracts';
import { expect } from 'vitest';
import { isInstalled, launch, until } from '../support/processes.js';
import { withClinic } from './clinic.js';
import { contentOf, planOf, seeded } from './takes.mjs';

export const canFillDisk = isInstalled('prlimit');

const KINDS = ['agent killed', 'server killed', 'connection cut', 'part corrupted', 'disk full'];

/** The process that saves and sends takes, and all that it has said in its lives. */
function roomOf(folder, seed) {
  let earlier = '';
  const room = {
    numbers: (word) =>
      [...room.output().matchAll(new RegExp(`^${word} (\\d+)`, 'gm'))].map(([, n]) => Number(n)),
    output: () => earlier + (room.process?.output() ?? ''),
    start() {
      const next = Math.max(-1, ...room.numbers('begun')) + 1;
      earlier = room.output();
      const program = join(import.meta.dirname, 'room.mjs');
      room.process = launch(process.execPath, [program, folder, seed, String(next)]);
    },
  };
  room.start();
  return room;
}

/** Each fault waits until it has struck. */
function faultsOf(clinic, room, store, random) {
  const sent = () => clinic.wires.reduce((sum, { bytes }) => sum + bytes, 0);
  async function meddle(isFit, how) {
    let hasStruck = false;
    for (const wire of clinic.wires)
      wire.meddle = (request) => {
        if (hasStruck || !isFit(request)) return undefined;
        hasStruck = true;
        return how(Number(request.headers['content-length']));
      };
    await room.process.reaches(() => hasStruck);
  }
  const isPart = ({ method, url }) => method === 'PUT' && /[?&](partNumber|number)=/.test(url);
  /** The kernel then fails a write part-way, as on a full disk. */
  async function fill(target, signs) {
    const limit = (bytes) => execFileSync('prlimit', [`--pid=${target.pid}`, `--fsize=${bytes}:`]);
    const before = signs();
    limit(random() < 0.4 && target === room.process ? 0 : Math.ceil(random() * 4e6));
    await room.process.reaches(() => signs() > before);
    limit('unlimited');
  }
  return {
    /** A random moment within the work, which must have begun again after the last fault. */
    async moment() {
      const before = sent();
      await room.process.reaches(() => sent() > before);
      await sleep(random() * 600);
    },
    async 'agent killed'() {
      await room.process.stop('SIGKILL');
      room.start();
    },
    async 'server killed'() {
      await clinic.server.stop('SIGKILL');
      await clinic.start();
    },
    'connection cut'() {
      const [way, share] = [random(), random()];
      if (way < 0.4) return meddle(isPart, (bytes) => ({ cutAfter: Math.floor(share * bytes) }));
      const route = [/number=/i, /\/upload$/, /\/takes$/, /\/takes\//][Math.floor(share * 4)];
      return meddle(
        ({ url }) => route.test(url),
        () => ({ loseAnswer: true }),
      );
    },
    'part corrupted'() {
      const share = random();
      return meddle(isPart, (bytes) => ({ flipAt: Math.floor(share * bytes) }));
    },
    'disk full'() {
      return store === 'folder' && random() < 0.5
        ? fill(clinic.server, () => clinic.server.output().split('EFBIG').length)
        : fill(room.process, () => room.output().split('is full').length);
    },
  };
}

/** Compares what the server gives with what the seed says. */
async function judge({ server, admin, spool }, room, seed) {
  const rows = await server.sql(`SELECT r.id, "familyName", "patientId",
      (SELECT count(*)::int FROM "Job" WHERE "recordingId" = r.id) AS jobs
    FROM "Recording" r JOIN "Session" s ON s.id = "sessionId" JOIN "Patient" p ON p.id = "patientId"`);
  const [arrived, wrong] = [[], []];
  let bytes = 0;
  for (const { id, familyName, jobs } of rows) {
    const { assets } = await admin.get(`/recordings/${id}`);
    const number = parseInt(assets[0].fileName);
    const { patient, files } = planOf(seed, number);
    arrived.push(number);
    let isRight = familyName === patient.familyName && jobs === 1 && assets.length === files.length;
    for (const [at, file] of files.entries()) {
      const { bytes: given } = await admin.send('GET', `/assets/${assets[at].id}/content`);
      isRight &&= given.equals(Buffer.concat([...contentOf(file)]));
      bytes += file.bytes;
    }
    if (!isRight) wrong.push(number);
  }
  const saved = room.numbers('saved');
  const distinct = (key) => new Set(rows.map((row) => row[key])).size;
  const left = (await spool.list()).filter((take) =>
    take.files.some((file) => existsSync(spool.pathOf(take, file))),
  );
  return {
    saved: saved.length,
    bytes,
    faults: {
      lost: saved.filter((number) => !arrived.includes(number)).length,
      twice: arrived.length - new Set(arrived).size,
      wrong: wrong.length,
      'patients twice': distinct('patientId') - distinct('familyName'),
      'left in the spool': left.length + (await spool.damaged()).length,
    },
  };
}

/** As many faults of each kind, in an order and at moments that the seed decides. */
export function ordeal(task, store, count, seed = process.env.RIMA_TEST_SEED ?? '1') {
  return withClinic(store, async (clinic) => {
    const random = seeded(seed, store);
    const room = roomOf(clinic.spool.folder, seed);
    try {
      const faults = faultsOf(clinic, room, store, random);
      const order = Array.from({ length: count }, (_, at) => [random(), KINDS[at % KINDS.length]]);
      for (const [, kind] of order.sort(([a], [b]) => a - b)) {
        await faults.moment();
        await faults[kind]();
      }
      await faults.moment();
      room.process.write('\n');
      await room.process.reaches(() => room.output().includes('ended'));
      await until(async () =>
        (await clinic.spool.list()).every(({ state }) => state !== 'waiting'),
      );
      await sleep(500);
    } finally {
      await room.process.stop('SIGKILL');
    }
    const { saved, bytes, faults } = await judge(clinic, room, seed);
    task.meta.figures = [
      `  seed ${seed}; ${count / KINDS.length} each of: ${KINDS.join(', ')}`,
      `  ${saved} takes reported saved, ${room.numbers('refused').length} refused for a full disk; ${formatBytes(bytes)} compared`,
      `  ${Object.entries(faults)
        .map(([name, number]) => `${name}: ${number}`)
        .join('; ')}`,
    ].join('\n');
    expect(saved).toBeGreaterThan(0);
    expect(Object.entries(faults).filter(([, number]) => number > 0)).toEqual([]);
    for (const [line] of room.output().matchAll(/^refused .*/gm))
      expect(line).toMatch(/is full\. Free some space/);
  });
}
