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

  it('sings the track with words of an .svp, at its tempo, with its bend and its loudness', async () => {
    const quarter = 705_600_000;
    const note = (beat, pitch, lyrics) => ({
      onset: beat * quarter,
      duration: quarter,
      pitch,
      lyrics,
    });
    const step = (to) => ({ mode: 'linear', points: [2 * quarter - 1, 0, 2 * quarter, to] });
    const track = (name, notes, parameters = {}) => ({
      name,
      mainGroup: { uuid: name, notes, parameters },
      mainRef: { groupID: name },
    });
    const sing = async (name, parameters) => {
      const tempo = [
        { position: 0, bpm: 120 },
        { position: quarter, bpm: 60 },
      ];
      const tracks = [
        track(
          'Piano',
          [0, 1, 2, 3].map((beat) => note(beat, 48, 'la')),
        ),
        track('Voice', [note(0, 57, 'br'), note(1, 57, 'ma'), note(2, 57, '-')], parameters),
      ];
      const time = { meter: [{ index: 0, numerator: 4, denominator: 4 }], tempo };
      await writeFile(scratch(`${name}.svp`), JSON.stringify({ version: 153, time, tracks }));
      const out = scratch(`${name}.wav`);
      const { stdout } = await rima(
        'sing',
        scratch(`${name}.svp`),
        '--out',
        out,
        '--lead-in',
        '1',
        '--json',
      );
      const { channels, sampleRate } = await readAudio(out);
      const db = (seconds) =>
        10 *
        Math.log10(
          channels[0]
            .slice(seconds * sampleRate, (seconds + 0.4) * sampleRate)
            .reduce((sum, x) => sum + x * x, 0),
        );
      return { out, ...JSON.parse(stdout), fall: db(1.8) - db(2.8) };
    };
    const plain = await sing('plain', { pitchDelta: step(100) });
    const soft = await sing('soft', { pitchDelta: step(100), loudness: step(-12) });

    expect(plain.seconds).toBe(4);
    expect(plain.warnings).toEqual(['Of 2 parts, "Voice" is sung. Choose with --part.']);
    expect(await hzAt(plain.out, 1.9)).toBeCloseTo(220, 0);
    expect(await hzAt(plain.out, 2.9)).toBeCloseTo(233.1, 0);
    expect(soft.fall - plain.fall).toBeCloseTo(12, 1);
  });

  it('sings a MIDI file, and says that a consonant on the first beat delays its vowel', async () => {
    // One track, 96 ticks to a beat: A3 for two beats, which is imported on "la".
    const hex = '4d54686400000006000000010060 4d54726b0000000d 00903964 8140803900 00ff2f00';
    await writeFile(scratch('a.mid'), Buffer.from(hex.replaceAll(' ', ''), 'hex'));
    const { stderr } = await rima('sing', scratch('a.mid'), '--out', scratch('midi.wav'));
    expect(await hzAt(scratch('midi.wav'), 0.5)).toBeCloseTo(220, 0);
    expect(stderr).toContain('The first vowel is late');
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
