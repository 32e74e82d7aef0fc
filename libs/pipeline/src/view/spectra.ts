import type { VoicePlots } from '@rima/acoustics';
import type { Curve, Spectra } from '@rima/contracts';
import { clamp, Fourier, hannWindow, mean, nextPowerOfTwo } from '@rima/signal';
import { shiftRange, type WaveformPart } from '../vibration.js';
import { greatest, listed } from './numbers.js';

const WINDOW_SECONDS = 0.25;
const WINDOW_FRAMES = { least: 32, most: 8192 };
const MOST_HZ = 5000;
const SPECTRUM_RANGE_DB = 80;
/**
 * In a longer window, multiples of the period would stand as high as the period. Below three
 * frames lies the spectrum's slope, and no cycle.
 */
const CEPSTRUM = { windowCycles: 6, leastFrames: 3, leastMs: 1, steps: 400, rangeDb: 30 };
const LOW_VOICE_HZ = 100;

/** Decibels below the greatest power, down to a floor. */
function belowPeak(power: Float64Array, rangeDb: number): Float64Array {
  const peak = greatest(power);
  return power.map((value) => Math.max(-rangeDb, 10 * Math.log10(value / peak)));
}

interface Levels {
  readonly binHz: number;
  readonly db: Float64Array;
}

/** Welch's spectrum, of Hann windows that overlap by half, without those that lack a value. */
function levelsOf(values: Float64Array, fps: number, length: number): Levels | null {
  const [window, fourier] = [hannWindow(length), new Fourier(nextPowerOfTwo(2 * length))];
  const binHz = fps / fourier.size;
  const total = new Float64Array(Math.floor(Math.min(MOST_HZ, fps / 2) / binHz) + 1);
  for (let start = 0; start + length <= values.length; start += length >> 1) {
    const part = values.subarray(start, start + length);
    const level = mean(part);
    if (Number.isNaN(level)) continue;
    const power = fourier.power(part.map((value, i) => (value - level) * window[i]!));
    for (let bin = 0; bin < total.length; bin++) total[bin]! += power[bin]!;
  }
  return greatest(total) < 1e-9 ? null : { binHz, db: belowPeak(total, SPECTRUM_RANGE_DB) };
}

/** The cosine transform of the levels, taken also between frames: a cycle may have only four. */
function cepstrumOf({ binHz, db }: Levels, firstMs: number, lastMs: number): Curve {
  const step = (lastMs - firstMs) / CEPSTRUM.steps;
  const level = mean(db);
  const power = new Float64Array(CEPSTRUM.steps + 1).map((_, i) => {
    const turn = (2 * Math.PI * binHz * (firstMs + i * step)) / 1000;
    return db.reduce((total, value, bin) => total + (value - level) * Math.cos(turn * bin), 0) ** 2;
  });
  const values = belowPeak(power, CEPSTRUM.rangeDb).map((value) => value + CEPSTRUM.rangeDb);
  return { first: firstMs, step, values: listed(values, 1) };
}

/** Of the measured stretch; of all frames where there is none, as with an irregular voice. */
export function areaSpectra(waveform: WaveformPart): Spectra | null {
  const { areaPx, steady, firstFrame, fps, parameters } = waveform;
  const { start, end } = steady
    ? shiftRange(steady, -firstFrame)
    : { start: 0, end: areaPx.length };
  if (!fps || end - start < WINDOW_FRAMES.least) return null;
  const values = Float64Array.from(areaPx).subarray(start, end);
  const framesIn = (seconds: number): number =>
    clamp(
      Math.round(seconds * fps),
      WINDOW_FRAMES.least,
      Math.min(values.length, WINDOW_FRAMES.most),
    );
  const f0 = parameters['gaw.f0']?.value ?? LOW_VOICE_HZ;
  const short = framesIn(CEPSTRUM.windowCycles / f0);
  const [fine, coarse] = [framesIn(WINDOW_SECONDS), short].map((length) =>
    levelsOf(values, fps, length),
  );
  const firstMs = Math.max(CEPSTRUM.leastMs, (1000 * CEPSTRUM.leastFrames) / fps);
  const lastMs = (1000 * short) / 2 / fps;
  if (!fine || !coarse || lastMs <= firstMs) return null;
  return {
    spectrum: { first: 0, step: fine.binHz, values: listed(fine.db, 1) },
    cepstrum: cepstrumOf(coarse, firstMs, lastMs),
  };
}

/** Those of the measurement, as in the report. */
export function voiceSpectra({ spectrum, cepstrum }: VoicePlots): Spectra | null {
  if (spectrum.db.length === 0 || cepstrum.db.length === 0) return null;
  const peak = Math.max(...spectrum.db);
  const [first, second] = cepstrum.quefrencyMs;
  return {
    spectrum: {
      first: 0,
      step: spectrum.hz[1]!,
      values: listed(
        spectrum.db.map((db) => db - peak),
        1,
      ),
    },
    cepstrum: { first: first!, step: second! - first!, values: cepstrum.db },
  };
}
