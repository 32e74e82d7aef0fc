import { median, standardDeviation } from '@rima/signal';
import { trackF0 } from '@rima/vocoder';
import { afterAll, describe, expect, it } from 'vitest';
import * as singing from './index.js';
import { chunksOf } from './sing.js';
import { centsFrom, FRAME, phonemes, tune } from './songs.fixture.js';

const { melodyToSong, monoLabels, singMelody, singSong } = singing;
const voice = await singing.loadVoice();
afterAll(() => voice.close());

const FLOAT = { format: 'float32' } as const;
const between = (samples, from, to) => samples.subarray(24_000 * from, 24_000 * to);
const hzBetween = (samples, from, to) => median(trackF0(between(samples, from, to), 24_000));
const song = melodyToSong(tune([55, 'さ'], [57, 'く'], null, [59, 'ら']));

describe('the shipped voice', () => {
  it.each([40, 57.3, 81])(
    'holds a one-note song at pitch %f from its first beat',
    async (pitch) => {
      const melody = { tempo: 60, notes: [{ pitch, start: 0, length: 3, lyric: 'a' }] };
      const { samples, warnings } = await singMelody(voice, melody, FLOAT);
      expect(samples.length).toBe(3.5 * 24_000);
      for (const from of [0.2, 2.5]) {
        expect(Math.abs(centsFrom(pitch, hzBetween(samples, from, from + 0.3)))).toBeLessThan(3);
      }
      // The singer's low notes are soft, but no note may die away or be lost in its rest.
      const [early, late, rest] = [0.2, 2.5, 3.2].map((from) =>
        standardDeviation(between(samples, from, from + 0.3)),
      );
      expect(late).toBeGreaterThan(Math.max(early / 2, 10 * rest));
      expect(warnings).toHaveLength(pitch === 57.3 ? 0 : 1);
    },
  );

  it('is heard to start a vowel on its beat, after the hiss of its consonant', async () => {
    const { samples } = await singMelody(voice, tune([57, 'sa'], null, [60, 'shi']), FLOAT);
    const f0 = trackF0(samples, 24_000);
    for (const beat of [100, 300]) {
      const onset = f0.findIndex((hz, t) => t > beat - 30 && hz > 0);
      expect(Math.abs(onset - beat)).toBeLessThanOrEqual(4);
    }
  });

  it('follows a pitch curve', async () => {
    const pitchCurve = [
      { at: 1, cents: 0 },
      { at: 3, cents: 400 },
    ];
    const notes = [{ pitch: 55, start: 1, length: 3 }];
    const f0 = trackF0(
      (await singMelody(voice, { tempo: 120, notes, pitchCurve }, FLOAT)).samples,
      24_000,
    );
    expect(Math.abs(centsFrom(57, f0[200]))).toBeLessThan(5);
    expect(Math.abs(centsFrom(59, f0[350]))).toBeLessThan(5);
  });

  it('sings many phonemes on a very short note', async () => {
    const notes = [{ pitch: 60, start: 0, length: 0.02, lyric: 'きゃっきゃっくぁん' }];
    const { timed, samples } = await singMelody(voice, { tempo: 120, notes }, FLOAT);
    expect(phonemes(timed)).toBe('ky a cl ky a cl k w a N pau');
    expect(timed.every(({ start, end }) => end - start >= FRAME)).toBe(true);
    expect(samples.every(Number.isFinite)).toBe(true);
  });
});

describe('the stages', () => {
  it('give, called one by one, what the whole gives', async () => {
    const lag = await singing.predictTimelag(voice, song.labels);
    const durations = await singing.predictDuration(voice, song.labels);
    const timed = singing.postprocessDuration(song.labels, durations, lag);
    const rows = await singing.predictAcoustic(voice, timed);
    const streams = await singing.postprocessAcoustic(voice, timed, rows);
    const samples = singing.postprocessWaveform(
      await singing.predictWaveform(voice, streams),
      24_000,
    );
    const whole = await singSong(voice, song, { singerTiming: true });
    expect([lag.length, durations.variance.length, rows[0].length]).toEqual([6, 9, 65]);
    expect(samples.length).toBe(whole.samples.length);
    const inner = between(samples, 0.4, 2.5);
    expect(between(whole.samples, 0.4, 2.5).every((x, i) => Math.abs(x - inner[i]) <= 1)).toBe(
      true,
    );
  });

  it('change the timbre and keep the melody under a style shift', async () => {
    const [plain, shifted] = await Promise.all(
      [0, 7].map((styleShift) =>
        singing.phraseFeatures(voice, song, { styleShift, singerPitch: true }),
      ),
    );
    expect(Math.abs(centsFrom(55, shifted.f0[150]))).toBeLessThan(50);
    expect(
      Math.hypot(...plain.mgc[150].map((value, i) => value - shifted.mgc[150][i])),
    ).toBeGreaterThan(0.2);
  });

  it('pass the post-filter and the voicing threshold on to stage 5', async () => {
    const short = melodyToSong(tune([57, 'sa']));
    const levels = [];
    for (const postFilter of ['gv', 'merlin', 'none']) {
      levels.push(standardDeviation((await singSong(voice, short, { postFilter })).samples));
    }
    expect(new Set(levels).size).toBe(3);
    const voiced = async (vuvThreshold) =>
      (await singing.phraseFeatures(voice, short, { vuvThreshold })).f0.filter(Boolean).length;
    expect(await voiced(0.1)).toBeGreaterThan(await voiced(0.9));
    await expect(singSong(voice, short, { postFilter: 'x' })).rejects.toThrow(
      /one of gv, .* got "x"/,
    );
  });

  it('fix voicing, fade long rests, shift pitch and clip aperiodicity', async () => {
    const { labels } = melodyToSong(tune(null, null, null, [57, 'sa']));
    const timed = singing.placeOnBeat(labels, { mean: [1, 20, 1, 1] });
    const rows = Array.from({ length: 600 }, () =>
      new Float64Array(65).fill(0.6, 61, 62).fill(5, 62),
    );
    const options = {
      forceFixVuv: true,
      fillSilenceToRest: true,
      smoothing: false,
      shiftCents: 1200,
    };
    const { spectrum, lf0, vuv, bap } = await singing.postprocessAcoustic(
      voice,
      timed,
      rows,
      options,
    );
    expect([100, 390, 450].map((t) => vuv[t])).toEqual([0, 0, 1]);
    expect([150, 379, 380, 590].map((t) => spectrum[t][0])).toEqual([
      -20,
      expect.closeTo(-10.1),
      0,
      0,
    ]);
    expect(Math.exp(lf0[450])).toBeCloseTo(440, 6);
    expect([...bap[450]]).toEqual([0, 0, 0]);
  });

  it('cut a song after rests, and sing the chunks in their places', async () => {
    const notes = [1, 3, 7, 14].map((start) => ({ pitch: 50 + start, start, length: 1 }));
    const { timed, samples } = await singMelody(
      voice,
      { tempo: 60, notes },
      { segmented: true, ...FLOAT },
    );
    expect(chunksOf(timed).map(phonemes)).toEqual(['pau a pau a pau', 'a', 'pau', 'a pau']);
    expect(Math.abs(centsFrom(64, hzBetween(samples, 14.3, 14.7)))).toBeLessThan(3);
  });
});

describe('phrases', () => {
  it('end at rests and breaths', () => {
    const { notes } = tune([60, 'ka'], [60, 'ze'], [60, 'no'], null, [60, 'a']);
    const { labels } = melodyToSong({
      tempo: 120,
      notes: notes.with(1, { ...notes[1], breath: true }),
    });
    const timed = singing.placeOnBeat(labels, { mean: labels.map(() => 10) });
    expect(singing.countPhrases(labels)).toBe(6);
    expect(singing.phraseList(labels, monoLabels(timed))).toBe(
      '0 0 0 pau\n1 450 1 k a, z e br\n2 1450 1 n o\n3 2000 0 pau\n4 2500 1 a\n5 3000 0 pau\n',
    );
  });

  it('are sung alone, from their own start', async () => {
    const timed = await singing.predictTiming(voice, song.labels);
    const { f0, mgc, bap } = await singing.phraseFeatures(voice, song, { phrase: 3 });
    expect([f0.length, mgc[0].length, bap[0].length]).toEqual([
      (timed[7].end - timed[6].start) / FRAME,
      60,
      3,
    ]);
    expect(Math.abs(centsFrom(59, f0[60]))).toBeLessThan(3);
    expect((await singing.phraseFeatures(voice, song, { phrase: 2 })).f0.length).toBeGreaterThan(
      50,
    );
    await expect(singing.phraseFeatures(voice, song, { phrase: 5 })).rejects.toThrow('from 0 to 4');
  });

  it.each([
    [
      (lines) => lines.with(3, lines[3].replace('k', 'g')),
      't.lab, line 4: the timing has "g" where the score has "k" at 1.00 s.',
    ],
    [
      (lines) => lines.slice(0, 3),
      't.lab, line 3: the timing ends here, but the score goes on with "k"',
    ],
    [(lines) => [...lines, '30000000 31000000 a'], 't.lab, line 10: the timing goes on after'],
    [(lines) => lines.with(2, '100 9000000 a'), 't.lab, line 3: it starts at 100, but'],
  ])('name the place where a timing does not fit its score %#', async (spoil, message) => {
    const text = singing.formatLabels(monoLabels(await singing.predictTiming(voice, song.labels)));
    const timing = singing.parseLabels(spoil(text.trim().split('\n')).join('\n'), 't.lab');
    await expect(singSong(voice, song, { timing })).rejects.toThrow(message);
  });
});
