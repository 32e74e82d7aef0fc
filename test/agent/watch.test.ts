import { randomUUID } from 'node:crypto';
import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { encodePng, encodeVideo, loadSharp, probeVideo, writeWav } from '@rima/media';
import { Spool } from '@rima/spool';
import { beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { Ledger } from '../../apps/agent/src/watch/ledger.js';
import { patientNamedIn } from '../../apps/agent/src/watch/match.js';
import { Watcher } from '../../apps/agent/src/watch/watcher.js';
import { sha256 } from '../support/client.js';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
const PATIENTS = [
  { familyName: 'P-001' },
  { familyName: 'P-002' },
  { familyName: 'Müller', givenName: 'Test', birthDate: '1960-03-04', recordNumber: '4000' },
  { familyName: 'Sample', recordNumber: 'HNO-2026-17' },
  { familyName: 'Short', recordNumber: '2' },
  { familyName: 'Twin', givenName: 'Test', birthDate: '1999-01-02' },
  { familyName: 'Twin', givenName: 'Test', birthDate: '1999-01-02' },
].map((patient) => ({ id: randomUUID(), givenName: '', isNew: false, ...patient }));

let isOffline, folder, spool, watcher, video, sound;
/** Offers everyone for any query, so that the rule alone must tell them apart. */
const link = { findPatients: async () => ({ items: PATIENTS, isOffline }) };
const picture = (grey) => ({ width: 32, height: 32, data: new Uint8Array(1024).fill(grey) });

async function restart(options = {}) {
  const ledger = await Ledger.open(join(spool.folder, 'watched.json'));
  const detailsFor = () => ({ task: 'onset', orientation: 'posterior-top' });
  watcher = new Watcher({ folder, settleMs: 0, ...options }, { spool, ledger, link, detailsFor });
}

function drop(name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
}

/** A file is seen in one round, and taken in the next. */
async function takes() {
  await watcher.round();
  await watcher.round();
  return spool.list();
}

beforeAll(async () => {
  await encodeVideo(
    at('clip.mp4'),
    Array.from({ length: 20 }, (_, i) => picture(i)),
    { fps: 25 },
  );
  await writeWav(at('clip.wav'), {
    sampleRate: 16_000,
    channels: [new Float32Array(8000).fill(0.1)],
  });
  [video, sound] = [readFileSync(at('clip.mp4')), readFileSync(at('clip.wav'))];
});
beforeEach(async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  isOffline = false;
  mkdirSync((folder = at(randomUUID())));
  spool = await Spool.open(at(randomUUID()));
  await restart();
});

describe('a watched folder', () => {
  it('waits for the end of a file, then takes it with its companions and leaves them', async () => {
    drop('day 1/P-001_a.MP4', video.subarray(0, -50));
    drop('day 1/p-001_a.wav', sound);
    drop('notes.txt', 'x');
    expect(await takes()).toEqual([]);
    expect(watcher.view().problems).toEqual([expect.stringMatching(/P-001_a.MP4 .* cut off/)]);

    appendFileSync(join(folder, 'day 1/P-001_a.MP4'), video.subarray(-50));
    const noon = new Date(2026, 2, 4, 12);
    utimesSync(join(folder, 'day 1/P-001_a.MP4'), noon, noon);
    expect(await takes()).toMatchObject([
      {
        ...{ state: 'waiting', patient: PATIENTS[0], date: '2026-03-04' },
        files: [
          { role: 'video', sha256: sha256(video) },
          { role: 'audio', sha256: sha256(sound) },
        ],
      },
    ]);
    expect(watcher.view()).toMatchObject({ arriving: 0, problems: [] });
    expect(readdirSync(join(folder, 'day 1'))).toHaveLength(2);
  });

  it('takes nothing before it has been still for long enough, or while it lacks its header', async () => {
    drop('a.mraw', video);
    expect(await takes()).toEqual([]);
    expect(watcher.view().problems).toEqual([
      'a.mraw is not taken yet. It needs a.cihx beside it.',
    ]);
    await restart({ settleMs: 3_600_000 });
    drop('b.mp4', video);
    expect(await takes()).toEqual([]);
    expect(watcher.view().arriving).toBe(2);
  });

  it('takes a recording once, through restarts and moves, and a new one of the same name again', async () => {
    drop('P-001.mp4', video);
    const [first] = await takes();
    await spool.markDelivered(first.id, randomUUID());
    await restart();
    mkdirSync(join(folder, 'done'));
    renameSync(join(folder, 'P-001.mp4'), join(folder, 'done/old.mp4'));
    expect(await takes()).toHaveLength(1);

    await encodeVideo(join(folder, 'P-001.mp4'), Array(20).fill(picture(99)), { fps: 25 });
    expect(await takes()).toMatchObject([
      { state: 'inbox', label: 'P-001.mp4 (changed since it was first taken)' },
      { id: first.id },
    ]);
  });

  it('gives --fps only to a video that does not state its rate', async () => {
    await restart({ fps: 2000 });
    drop('plain.mp4', video);
    drop('stated.mp4', video);
    drop('stated.meta', JSON.stringify({ Video: { 'Frames per second [Hz]': 4000 } }));
    const rates = (await takes()).map(({ label, fps, state }) => [label, fps, state]);
    expect(rates.sort()).toEqual([
      ['plain.mp4', 2000, 'inbox'],
      ['stated.mp4', undefined, 'inbox'],
    ]);
  });

  it('packs numbered pictures into one video', async () => {
    for (let i = 0; i < 17; i++) drop(`take/f${i}.png`, await encodePng(picture(i)));
    const [take] = await takes();
    expect(take.files).toMatchObject([{ role: 'video', name: 'take.zip' }]);
    expect(await probeVideo(spool.pathOf(take, take.files[0]))).toMatchObject({ frames: 17 });
  });

  it('takes many numbered TIFF stacks one by one', async () => {
    const sharp = await loadSharp();
    for (let i = 0; i < 16; i++) {
      const raw = { width: 32, height: 64, pageHeight: 32, channels: 1 };
      const stack = sharp(new Uint8Array(32 * 64).fill(i), { raw }).tiff({ compression: 'none' });
      drop(`take${i}.tif`, await stack.toBuffer());
    }
    drop('take1.wav', sound);
    const found = (await takes()).map(({ files }) => files.map(({ name }) => name).join());
    expect(found).toHaveLength(16);
    expect(found).toEqual(expect.arrayContaining(['take1.tif,take1.wav', 'take10.tif']));
  });

  it('matches only once the server is back, and tells of a folder that has gone', async () => {
    isOffline = true;
    drop('P-002.mp4', video);
    expect(await takes()).toMatchObject([{ state: 'inbox' }]);
    isOffline = false;
    expect(await takes()).toMatchObject([{ state: 'waiting', patient: PATIENTS[1] }]);
    rmSync(folder, { recursive: true });
    await watcher.round();
    expect(watcher.view().problems).toEqual([expect.stringMatching(/Connect its drive/)]);
  });
});

it.each([
  ['20260304_101530_p-001_.mp4', 'P-001'],
  ['hno-2026-17/C001H001S0001.mraw', 'Sample'],
  ['MUELLER 4000.cine', 'Müller'],
  ['Mu\u0308ller_Test_04.03.1960/a.avi', 'Müller'],
  ['Muller_Test_19600304.avi', 'Müller'],
  ['Müller_Test_2026-03-04.avi', undefined],
  ['vowel_4000.avi', undefined],
  ['Short_2.avi', undefined],
  ['P-0011.avi', undefined],
  ['P/001.avi', undefined],
  ['P-001/P-002.avi', undefined],
  ['Twin_Test_1999-01-02.avi', undefined],
])('takes %s for a recording of %s', async (path, familyName) => {
  expect((await patientNamedIn(path, link))?.familyName).toBe(familyName);
});
