import { standardDeviation, sum } from '@rima/signal';
import { fromMelCepstra } from '@rima/vocoder';
import { describe, expect, it } from 'vitest';
import { scaleVariance, sharpenFormants } from './acoustic/post-filters.js';
import { likeliestTrack, withDeltas } from './acoustic/trajectory.js';
import { lowPass, zeroPhase } from './butterworth.js';
import { postprocessWaveform } from './index.js';
import { column } from './numbers.js';
import { parseQuestions } from './voice/questions.js';
import { loudness } from './waveform/loudness.js';

const series = (length, valueAt) => Float64Array.from({ length }, (_, i) => valueAt(i));
const sine = (seconds, rate, amplitude) =>
  series(seconds * rate, (i) => amplitude * Math.sin((2 * Math.PI * 997 * i) / rate));
const near = (values, digits) => [...values].map((value) => expect.closeTo(value, digits));
const peak = (samples) => samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

describe('filters', () => {
  it("smooths as SciPy 1.17's filtfilt does", () => {
    const smooth = zeroPhase(
      lowPass(20, 200),
      series(60, (i) => Math.sin(i * i * 0.05) + i / 20),
    );
    expect([0, 7, 30, 59].map((i) => smooth[i])).toEqual(
      near([0.0019449386, 0.6322236703, 1.498982646, 1.9983335613], 8),
    );
  });

  it("cleans a waveform as SciPy 1.17's sosfiltfilt does", () => {
    const chirp = series(2400, (i) => Math.sin(i * i * 0.0005) + 0.3);
    const clean = postprocessWaveform(chirp, 24_000, { format: 'float32' });
    expect([0, 100, 1200, 2399].map((i) => clean[i])).toEqual(
      near([0.0381495708, -1.1039640951, -0.5437426193, -0.0421090325], 6),
    );
  });
});

describe('level', () => {
  it.each([24_000, 48_000])(
    "gives BS.1770's −3.01 LUFS for a full 997 Hz sine at %i Hz",
    (rate) => {
      expect(loudness(sine(2, rate, 1), rate)).toBeCloseTo(-3.01, 1);
    },
  );

  it('gates out quiet stretches, as in case 3 of EBU Tech 3341', () => {
    const parts = [-36, -23, -23, -23, -36].map((db) => [...sine(4, 8000, 10 ** (db / 20))]);
    const loud = loudness(Float64Array.from(parts[1]), 8000);
    expect(Math.abs(loudness(Float64Array.from(parts.flat()), 8000) - loud)).toBeLessThan(0.15);
  });

  it('scales to a loudness or a peak, and never clips or wraps', () => {
    const middle = (amplitude, options) =>
      postprocessWaveform(sine(1, 48_000, amplitude), 48_000, options).subarray(12_000, 36_000);
    const dB = 20 * Math.log10(peak(middle(0.01, { loudnessNorm: true })) / 32767);
    expect(dB).toBeCloseTo(-20 + 3.01, 1);
    expect(peak(postprocessWaveform(sine(1, 48_000, 0.01), 48_000, { peakNorm: true }))).toBe(
      32767,
    );
    const tooLoud = middle(3, {});
    expect(tooLoud).toBeInstanceOf(Int16Array);
    expect(peak(tooLoud) / standardDeviation(tooLoud)).toBeCloseTo(Math.SQRT2, 2);
    expect(peak(middle(0, { peakNorm: true, loudnessNorm: true }))).toBe(0);
  });
});

describe('post-filters', () => {
  const rows = [1, 3, 100].map((value) => Float64Array.of(value, value, value));

  it('gv widens coefficients from 2 on, over sung frames, up to its limit', () => {
    const widened = scaleVariance(rows, [true, true, false], [9, 9, 9]);
    expect([...column(widened, 1), ...column(widened, 2)]).toEqual([1, 3, 100, -1, 5, 100]);
    expect([
      ...column(scaleVariance(rows, [true, true, false], [9, 9, 9], { limit: 2 }), 2),
    ]).toEqual([0, 4, 100]);
    expect(scaleVariance(rows, [true, false, false], [9, 9, 9])).toEqual(rows);
  });

  it('merlin sharpens and keeps the energy', () => {
    const row = Float64Array.of(-4, 1, 0.5, -0.8);
    const [sharp] = sharpenFormants([row], 24_000);
    expect([...sharp.slice(1)]).toEqual(near([1, 0.7, -1.12], 9));
    const [before, after] = fromMelCepstra([row, sharp], 24_000).map(sum);
    expect(after / before).toBeCloseTo(1, 2);
  });
});

describe('likeliestTrack', () => {
  it('recovers a track from its own differences', () => {
    const track = series(30, (i) => Math.sin(i * i));
    expect([...likeliestTrack(withDeltas(track), (w, t) => 1 + w + t)]).toEqual(near(track, 9));
  });

  it('gives the least-squares answer where they disagree', () => {
    // Minimising a² + (b − 7)² + c² + (a − 2b + c)² + ((c − a) / 2)² gives 2, 3, 2.
    const means = [
      [0, 7, 0],
      [0, 0, 0],
      [0, 0, 0],
    ].map((three) => Float64Array.from(three));
    expect([...likeliestTrack(means, () => 1)]).toEqual(near([2, 3, 2], 9));
  });
});

describe('questions', () => {
  it('answers yes or no first, then with numbers, notes and intervals', () => {
    const text = String.raw`CQS "n" {@(\d+)#}
      # a remark
      QS "a" {*-a+*,*-i+*}
      QS "start" {-?+*}
      CQS "note" {/E:(\NOTE)]}
      CQS "step" {~([pm]\d+)+}
      CQS "absent" {&(\d+);}`;
    const answers = parseQuestions(text, 'q').map(({ answer }) => answer('k-i+n/E:Db4]@27#~m2+'));
    expect(answers).toEqual([1, 0, 27, 61, -2, -1]);
    expect(() => parseQuestions('\nCQS "x" {(.*)}', 'q.hed')).toThrow('q.hed, line 2');
  });
});
