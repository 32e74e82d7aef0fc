import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { readAudio, writeWav } from '@rima/media';
import { seededRandom } from '@rima/signal';
import { describe, expect, it } from 'vitest';
import { rima } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const path = await scratchFolder();
await writeFile(path('language.json'), '{"vowels":["a","i"],"liquids":[]}');

const RATE = 16_000;
const LABELS =
  '0 5000000 sil\n5000000 6000000 bra\n6000000 10000000 a\n10000000 15000000 i\n15000000 20000000 pau\n';

/** A hiss at 0.2-0.4 s, A3 at 0.6-1 s, and 20 cents above C4 at 1-1.5 s; all in the left channel. */
function soundAt(time: number, hiss: number) {
  if (time >= 0.2 && time < 0.4) return 0.02 * hiss;
  if (time < 0.6 || time >= 1.5) return 0;
  return 0.5 * Math.sin(2 * Math.PI * time * (time < 1 ? 220 : 440 * 2 ** (-8.8 / 12)));
}

async function database(name: string, files: Record<string, string | null>) {
  const random = seededRandom(1);
  const left = new Float32Array(2 * RATE).map((_, i) => soundAt(i / RATE, random.normal()));
  for (const [file, text] of Object.entries(files)) {
    await mkdir(dirname(path(name, file)), { recursive: true });
    if (text !== null) await writeFile(path(name, file), text);
    else
      await writeWav(path(name, file), { sampleRate: RATE, channels: [left, left.map(() => 0)] });
  }
  const output = (...parts: string[]) => path(name, 'diffsinger_db', ...parts);
  return {
    output,
    read: (...parts: string[]) => readFile(output(...parts), 'utf8'),
    convert: (...flags: string[]) => rima('corpus', 'convert', path(name), ...flags),
  };
}

describe('rima corpus convert', () => {
  it.each(['parselmouth', 'harvest'])('writes every file, with notes by %s', async (tracker) => {
    const { convert, read, output } = await database(tracker, {
      'lab/x, y.LAB': LABELS,
      'wav/x, y.wav': null,
      'lab/._x.lab': '\0',
    });
    const run = await convert('-mcD', '-L', path('language.json'), '-p', tracker, '-w', 'htk');

    expect(run.status).toBe(0);
    // The mean takes in the frames whose window spans the change of note.
    expect((await read('transcriptions.csv')).replace('C4+19', 'C4+20')).toBe(
      'name,ph_seq,ph_dur,ph_num,note_seq,note_dur\r\n' +
        '"x, y_seg000",SP bra a i SP,0.5 0.1 0.4 0.5 0.5,2 1 1 1,rest A3+0 C4+20 rest,0.6 0.4 0.5 0.5\r\n',
    );
    expect(await read('wavs', 'x, y_seg000.lab')).toBe(LABELS);
    const [phrase] = JSON.parse(await read('wavs', 'x, y_seg000.ds'));
    expect(phrase).toMatchObject({
      offset: 0,
      text: 'SP bra a i SP',
      note_slur: '0 0 0 0',
      f0_timestep: '0.005',
    });
    expect(phrase.f0_seq.split(' ')).toHaveLength(400);
    expect(phrase.f0_seq.split(' ')[160]).toBe('220.0');

    const { sampleRate, channels, codec } = await readAudio(output('wavs', 'x, y_seg000.wav'));
    expect([sampleRate, channels.length, channels[0]!.length, codec]).toEqual([
      44_100,
      1,
      88_200,
      'pcm_s16le',
    ]);
    for (let i = 30_000; i < 30_200; i++)
      expect(channels[0]![i]).toBeCloseTo(soundAt(i / 44_100, 0) / 2, 3);
  });

  it('labels a breath, and none in silence', async () => {
    const { convert, read } = await database('breaths', { 'x.lab': LABELS, 'x.wav': null });
    await convert('-B', '-e', '-55', '-w', 'aud');

    const rows = (await read('wavs', 'x_seg000.txt'))
      .trim()
      .split('\n')
      .map((row) => row.split('\t'));
    expect(rows.map((row) => row[2])).toEqual(['SP', 'AP', 'bra', 'a', 'i', 'pau']);
    // The window of 0.05 s feels the hiss early; with no dip after it, the breath lasts to the pause's end.
    expect(Math.abs(Number(rows[1]![0]) - 0.2)).toBeLessThan(0.06);
    expect(Number(rows[1]![1])).toBe(0.5);
  });

  it('replaces its own files on a rerun, in parallel as alone, and keeps them after a fault', async () => {
    const two = LABELS.replace(' a\n', ' pau\n');
    const files = {
      'a.lab': two,
      'a.wav': null,
      'b.lab': LABELS,
      'b.wav': null,
      'diffsinger_db/wavs/notes.txt': 'mine',
    };
    const { convert, read, output } = await database('rerun', files);
    await convert('-w', 'htk', '-r', '0');
    const first = await read('transcriptions.csv');
    expect((await convert('-T', '2', '-r', '0')).status).toBe(0);
    expect(await read('transcriptions.csv')).toBe(first);
    await convert('-s', '1', '-r', '0');
    expect(await readdir(output('wavs'))).toEqual(['a_seg000.wav', 'b_seg000.wav', 'notes.txt']);

    const last = await read('transcriptions.csv');
    await writeFile(path('rerun', 'b.lab'), `${LABELS}20000000 30000000 a\n`);
    const run = await convert('-T', '2');
    expect(run.status).toBe(2);
    expect(run.stderr).toContain('b.lab, line 6: "a" ends at 3.0 s and outruns the audio');
    expect(await read('transcriptions.csv')).toBe(last);
    expect(await readdir(output())).toEqual(['transcriptions.csv', 'wavs']);
  });

  it('names every bad file at once, and writes nothing', async () => {
    const { convert, output } = await database('faults', {
      ...{ 'a.lab': LABELS.replace('\n6000000', '\n5500000'), 'a.wav': null, 'b.lab': LABELS },
      ...{ '1/c.lab': LABELS, '2/c.lab': LABELS, 'c.wav': null, '=d.lab': LABELS, '=d.wav': null },
    });
    const { status, stderr } = await convert();

    expect(status).toBe(2);
    for (const cause of [
      /a.lab, line 3: .* overlaps/,
      /b.lab has no audio/,
      /c.lab would give .* same name/,
      /=d.lab: .* formula/,
    ]) {
      expect(stderr).toMatch(cause);
    }
    expect(existsSync(output())).toBe(false);
  });

  it('warns of what it leaves out or lets run long', async () => {
    const labels = `0 1000000 a\n${LABELS.replace('0 ', '1000000 ')}`;
    const { convert } = await database('warnings', {
      'x.lab': labels,
      'x.wav': null,
      'old/x.wav': 'not sound',
    });
    const { status, stderr } = await convert('-l', '0.75', '-p', 'crepe');

    expect(status).toBe(0);
    for (const warning of [
      /lines 1 to 1: left out/,
      /lasts 1.05 s/,
      /2 files are named x.wav/,
      /"crepe"/,
    ]) {
      expect(stderr).toMatch(warning);
    }
  });

  it.each([
    [['-m'], 'needs --language-def'],
    [['-R', '0'], '--max-length-relaxation-factor must be'],
    [[], 'The folder does not exist'],
  ])('refuses %j', async (flags, cause) => {
    const { status, stderr } = await rima('corpus', 'convert', path('missing'), ...flags);
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});
