import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { momentaryF0 } from '@rima/acoustics';
import { readAudio } from '@rima/media';
import { describe, expect, it } from 'vitest';
import { rima } from '../../../../test/support/cli.js';
import { scratchFolder } from '../../../../test/support/scratch.js';

const scratch = await scratchFolder();
const score = scratch('song.musicxml');
await writeFile(
  score,
  `<score-partwise><part id="1"><measure number="1"><sound tempo="120"/>
  <note><rest/><duration>1</duration></note>
  <note><pitch><step>A</step><octave>4</octave></pitch><duration>2</duration><lyric><text>ま</text></lyric></note>
  <note><rest/><duration>1</duration></note></measure></part></score-partwise>`,
);

async function hzAt(path, seconds) {
  const { channels, sampleRate } = await readAudio(path);
  return momentaryF0(
    channels[0].slice(seconds * sampleRate, (seconds + 0.2) * sampleRate),
    sampleRate,
  );
}

describe('rima sing', () => {
  it('sings a score, and the same again from the feature files that it wrote', async () => {
    const [first, again] = [scratch('new', 'a.wav'), scratch('b.wav')];
    const { stdout } = await rima(
      'sing',
      score,
      '--out',
      first,
      '--transpose',
      '-12',
      '--features',
      scratch('f'),
      '--json',
    );
    expect(JSON.parse(stdout)).toMatchObject({
      seconds: 2,
      credit: expect.stringContaining('CC BY-SA'),
    });
    expect(await hzAt(first, 0.9)).toBeCloseTo(220, 0);
    expect(await readFile(scratch('f', 'song.phrases.txt'), 'utf8')).toMatch(
      /^0 0 0 pau\n1 4\d\d 1 m a\n2 1500 0 pau\n$/,
    );
    expect((await readFile(scratch('f', 'song.f0'))).readDoubleLE(8 * 200)).toBeCloseTo(220, 0);

    await rima('sing', scratch('f', 'song.f0'), '--out', again);
    expect((await readFile(again)).equals(await readFile(first))).toBe(true);
  });

  it('refuses by name a vocoder that the voice lacks, and writes nothing', async () => {
    const { status, stderr } = await rima(
      'sing',
      score,
      '--out',
      scratch('c.wav'),
      '--vocoder',
      'usfgan',
    );
    expect([status, stderr]).toEqual([
      2,
      'rima: The voice "PJS" has no usfgan vocoder. It has world.\n',
    ]);
    expect(existsSync(scratch('c.wav'))).toBe(false);
  });

  it('does not write over the score', async () => {
    const { status, stderr } = await rima('sing', score, '--out', score);
    expect([status, stderr]).toEqual([2, expect.stringContaining('must name a .wav file')]);
  });
});
