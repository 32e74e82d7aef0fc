import { dotProduct } from '@rima/signal';
import { RATE_HZ } from './candidates.js';

const HARMONICS = 6;
const WINDOW_PERIODS = 4;
const SHORTEST_WINDOW = 0.012 * RATE_HZ;

/**
 * F0 from the instantaneous frequencies of the first harmonics, weighted by their amplitudes.
 * The sound must reach far enough to either side of `centre`.
 *
 * Reference: Morise (2017), Interspeech, 2321-2325.
 */
export function refineF0(sound: Float64Array, centre: number, hz: number): number {
  const half = Math.max((WINDOW_PERIODS * RATE_HZ) / hz, SHORTEST_WINDOW) / 2;
  const first = Math.ceil(centre - half);
  const length = Math.floor(centre + half) - first + 1;
  // The sound under a Blackman window, and under that window's derivative.
  const windowed = new Array<number>(2 * length);
  const turn = Math.PI / half;
  const [turnCos, turnSin] = [Math.cos(turn), Math.sin(turn)];
  let [cos, sin] = [Math.cos(turn * (first - centre)), Math.sin(turn * (first - centre))];
  for (let i = 0; i < length; i++) {
    windowed[2 * i] = sound[first + i]! * (0.34 + cos * (0.5 + 0.16 * cos));
    windowed[2 * i + 1] = sound[first + i]! * -turn * sin * (0.5 + 0.32 * cos);
    const next = cos * turnCos - sin * turnSin;
    sin = sin * turnCos + cos * turnSin;
    cos = next;
  }
  let [total, weights] = [0, 0];
  for (let harmonic = 1; harmonic <= HARMONICS && harmonic * hz < 0.45 * RATE_HZ; harmonic++) {
    const angle = (2 * Math.PI * harmonic * (weights ? total / weights : hz)) / RATE_HZ;
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    // Goertzel's recurrence, for both at once.
    let a1 = 0;
    let a2 = 0;
    let b1 = 0;
    let b2 = 0;
    for (let i = 0; i < length; i++) {
      const a = windowed[2 * i]! + 2 * c * a1 - a2;
      const b = windowed[2 * i + 1]! + 2 * c * b1 - b2;
      a2 = a1;
      a1 = a;
      b2 = b1;
      b1 = b;
    }
    const [re, im] = [a1 - c * a2, s * a2];
    const power = re * re + im * im;
    const offset = (im * (b1 - c * b2) - re * s * b2) / power;
    const estimate = ((angle + offset) * RATE_HZ) / (2 * Math.PI * harmonic);
    if (!(Math.abs(estimate / hz - 1) < Math.min(0.1, 0.3 / harmonic))) continue;
    total += estimate * harmonic * Math.sqrt(power);
    weights += harmonic * Math.sqrt(power);
  }
  return weights ? total / weights : hz;
}

const COMPARED_PERIODS = 2;
const SHORTEST_COMPARISON = 0.015 * RATE_HZ;

/** The peak of the normalised correlation that lies nearest to a candidate's period, if one is within `reach`, a share of that period. */
export function periodicityNear(
  sound: Float64Array,
  centre: number,
  hz: number,
  reach: number,
): { hz: number; correlation: number } | null {
  const guess = Math.round(RATE_HZ / hz);
  const length = Math.max(COMPARED_PERIODS * guess, SHORTEST_COMPARISON);
  const at = (lag: number): number => {
    const from = Math.round(centre - (length + lag) / 2);
    const early = dotProduct(sound, from, sound, from, length);
    const late = dotProduct(sound, from + lag, sound, from + lag, length);
    return dotProduct(sound, from, sound, from + lag, length) / Math.sqrt(early * late);
  };
  let [lag, before, here, after] = [guess, at(guess - 1), at(guess), at(guess + 1)];
  while (before > here || after > here) {
    if (Math.abs(lag - guess) > reach * guess) return null;
    if (after > before) [before, here, after] = [here, after, at(++lag + 1)];
    else [before, here, after] = [at(--lag - 1), before, here];
  }
  if (!(here > 0.1)) return null;
  // A cosine through three points fits a narrow peak, which a parabola would cut short.
  const angle = Math.acos(Math.max(-0.5, (before + after) / (2 * here)));
  if (!(angle > 0)) return null;
  const phase = Math.atan((after - before) / (2 * here * Math.sin(angle)));
  return { hz: RATE_HZ / (lag + phase / angle), correlation: Math.min(1, here / Math.cos(phase)) };
}
