import { copyFile, mkdir, readdir, readFile, stat, symlink } from 'node:fs/promises';
import { runFfmpeg } from '@rima/media';
import { median } from '@rima/signal';
import { beforeAll, describe, expect, it } from 'vitest';
import { rima } from '../support/cli.js';
import { dataPath, hasData } from '../support/data.js';
import { scratchFolder } from '../support/scratch.js';

const path = await scratchFolder();
const singing = (...parts: string[]) => dataPath('singing', ...parts);
const linesOf = async (file: string) => (await readFile(file, 'utf8')).trim().split(/\r?\n/);

/** Of the runs that need audio. The others are in libs/corpus/src/reference.test.ts. */
const SONGS = { pjs: ['pjs001', 'pjs002', 'pjs007'], nit: ['nitech_jp_song070_f001_004'] };

/** Repeats a run of nnsvs-db-converter, and gives a reader of its files and of ours. */
async function repeat(folder: string) {
  const runs = JSON.parse(await readFile(singing('expected', 'runs.json'), 'utf8'));
  const { flags, inputs } = runs.find((run: { folder: string }) => run.folder === folder);
  await mkdir(path(folder));
  for (const file of await readdir(path('songs'))) {
    if (inputs.includes(file.slice(0, -4))) await symlink(path('songs', file), path(folder, file));
  }
  const words = flags
    .split(' ')
    .map((word: string) => (word.endsWith('.json') ? singing(word) : word));
  expect((await rima('corpus', 'convert', path(folder), '-T', '2', ...words)).status).toBe(0);

  const output = (...parts: string[]) => path(folder, 'diffsinger_db', ...parts);
  const counts = JSON.parse(
    await readFile(singing('expected', folder, 'sample-counts.json'), 'utf8'),
  );
  for (const [name, count] of Object.entries<number>(counts)) {
    expect(
      Math.abs(((await stat(output('wavs', `${name}.wav`))).size - 44) / 2 - count),
    ).toBeLessThanOrEqual(1);
  }
  const both = (file: string) =>
    Promise.all(
      [output(file.endsWith('.csv') ? '' : 'wavs', file), singing('expected', folder, file)].map(
        linesOf,
      ),
    ) as Promise<[string[], string[]]>;
  return { both, names: Object.keys(counts) };
}

describe.skipIf(!hasData)('rima corpus convert beside nnsvs-db-converter', () => {
  beforeAll(async () => {
    await mkdir(path('songs'));
    const [inputs, outputs]: [string[], string[]] = [[], []];
    for (const [corpus, stems] of Object.entries(SONGS)) {
      for (const file of stems.map((stem) => `${stem}.lab`)) {
        await copyFile(singing(corpus, 'lab', file), path('songs', file));
        outputs.push('-map', String(inputs.length / 2), path('songs', file.replace(/lab$/, 'wav')));
        inputs.push('-i', singing(corpus, 'audio', file.replace(/lab$/, 'flac')));
      }
    }
    expect((await runFfmpeg([...inputs, ...outputs])).ok).toBe(true);
  });

  it('writes the same table, with the same notes', async () => {
    const [ours, theirs] = await (await repeat('midi')).both('transcriptions.csv');
    expect(ours).toEqual(theirs);
  });

  it('writes the same notes within 2 cents, the same labels, and nearly the same pitch', async () => {
    const { both, names } = await repeat('midi-cents-ds-htk');
    const errors: number[] = [];
    for (const name of names) {
      const [ours, theirs] = (await both(`${name}.ds`)).map(
        (lines) => JSON.parse(lines.join(''))[0],
      );
      const centless = (phrase: Record<string, string>) =>
        Object.entries({
          ...phrase,
          note_seq: phrase.note_seq!.replace(/[+-]\d+/g, ''),
          f0_seq: phrase.f0_seq!.split(' ').length,
          note_slur: '',
        });
      expect(centless(ours)).toEqual(centless(theirs));
      const cents = theirs.note_seq.match(/[+-]\d+/g);
      ours.note_seq
        .match(/[+-]\d+/g)
        .forEach((own: number, i: number) =>
          expect(Math.abs(own - cents[i])).toBeLessThanOrEqual(2),
        );
      const f0 = theirs.f0_seq.split(' ');
      errors.push(
        ...ours.f0_seq
          .split(' ')
          .map((hz: number, i: number) => Math.abs(1200 * Math.log2(hz / f0[i]))),
      );

      // The reference truncates seconds held as floats, and so may be 100 ns early.
      const [own, other] = (await both(`${name}.lab`)).map((lines) => lines.join(' ').split(' '));
      expect(
        own!.map((word, i) => (Number(word) - 1 === Number(other![i]) ? other![i] : word)),
      ).toEqual(other);
    }
    expect(median(errors)).toBe(0);
    expect(errors.filter((error) => error < 5).length / errors.length).toBeGreaterThan(0.95);
  });

  it('finds the same breaths', async () => {
    const { both, names } = await repeat('breaths-aud');
    const errors: number[] = [];
    for (const name of names) {
      const [ours, theirs] = (await both(`${name}.txt`)).map((lines) =>
        lines.map((line) => line.split('\t')),
      );
      expect(ours!.map((row) => row[2])).toEqual(theirs!.map((row) => row[2]));
      ours!.forEach((row, i) => {
        if (row[2] === 'AP')
          errors.push(...[0, 1].map((end) => Math.abs(+row[end]! - +theirs![i]![end]!)));
      });
    }
    expect(errors).toHaveLength(62);
    expect(errors.filter((error) => error > 1e-6).length).toBeLessThanOrEqual(1);
  });
});
