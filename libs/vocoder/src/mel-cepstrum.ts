import { InputError } from '@rima/contracts';
import { RealFourier } from '@rima/signal';
import { fftSizeFor } from './frames.js';

export const COEFFICIENTS = 60;

/** The phase of a first-order all-pass filter, from 0 to π. −alpha undoes alpha. */
function warp(angle: number, alpha: number): number {
  return angle + 2 * Math.atan2(alpha * Math.sin(angle), 1 - alpha * Math.cos(angle));
}

/** The all-pass constant that best fits Fant's mel scale: 0.466 at 24 kHz, 0.554 at 48 kHz. */
export function melAlpha(sampleRate: number): number {
  const points = 200;
  const misfit = (alpha: number): number => {
    let squares = 0;
    for (let i = 1; i < points; i++) {
      const mel = Math.log1p((sampleRate / 2000) * (i / points)) / Math.log1p(sampleRate / 2000);
      squares += (warp((Math.PI * i) / points, alpha) / Math.PI - mel) ** 2;
    }
    return squares;
  };
  let [low, high] = [0, 999];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (misfit((middle + 1) / 1000) < misfit(middle / 1000)) low = middle + 1;
    else high = middle;
  }
  return low / 1000;
}

/** Reads a spectrum of `bins` values at warped frequencies, by cubic interpolation. */
function warper(bins: number, alpha: number): (from: ArrayLike<number>, to: Float64Array) => void {
  const top = bins - 1;
  const taps = new Int32Array(4 * bins);
  const weights = new Float64Array(4 * bins);
  for (let k = 0; k < bins; k++) {
    const position = (warp((Math.PI * k) / top, alpha) * top) / Math.PI;
    const [below, x] = [Math.floor(position), position % 1];
    const mirrored = [-1, 0, 1, 2].map((tap) => top - Math.abs(top - Math.abs(below + tap)));
    taps.set(mirrored, 4 * k);
    weights[4 * k] = (-x * (x - 1) * (x - 2)) / 6;
    weights[4 * k + 1] = ((x + 1) * (x - 1) * (x - 2)) / 2;
    weights[4 * k + 2] = (-(x + 1) * x * (x - 2)) / 2;
    weights[4 * k + 3] = ((x + 1) * x * (x - 1)) / 6;
  }
  return (from, to) => {
    for (let k = 0; k < bins; k++) {
      let value = 0;
      for (let i = 4 * k; i < 4 * k + 4; i++) value += weights[i]! * from[taps[i]!]!;
      to[k] = value;
    }
  };
}

function checkCount(coefficients: number, size: number): void {
  if (Number.isInteger(coefficients) && coefficients >= 1 && coefficients <= size / 2) return;
  throw new InputError(`A mel-cepstrum needs 1 to ${size / 2} coefficients, got ${coefficients}.`);
}

/** Codes one frame's natural logarithm of power. */
export function melCoder(
  sampleRate: number,
  coefficients: number,
): (logPower: ArrayLike<number>) => Float64Array {
  const fourier = new RealFourier(fftSizeFor(sampleRate));
  const { size, values, spectrum } = fourier;
  checkCount(coefficients, size);
  const toMel = warper(size / 2 + 1, -melAlpha(sampleRate));
  return (logPower) => {
    if (logPower.length !== size / 2 + 1) {
      throw new InputError(
        `An envelope at ${sampleRate} Hz has ${size / 2 + 1} bins, got ${logPower.length}.`,
      );
    }
    toMel(logPower, values);
    for (let k = 1; k < size / 2; k++) values[size - k] = values[k]!;
    fourier.forward();
    const cepstrum = new Float64Array(coefficients);
    for (let m = 0; m < coefficients; m++) cepstrum[m] = spectrum[2 * m]! / (m ? size : 2 * size);
    return cepstrum;
  };
}

/** Writes one frame's power into `bins`. */
export function melDecoder(
  sampleRate: number,
): (cepstrum: ArrayLike<number>, bins: Float64Array) => void {
  const fourier = new RealFourier(fftSizeFor(sampleRate));
  const { size, values, spectrum } = fourier;
  const fromMel = warper(size / 2 + 1, melAlpha(sampleRate));
  return (cepstrum, bins) => {
    checkCount(cepstrum.length, size);
    values.fill(0).set(cepstrum);
    fourier.forward();
    for (let k = 0; k <= size / 2; k++) values[k] = 2 * spectrum[2 * k]!;
    fromMel(values, bins);
    for (let k = 0; k < bins.length; k++) bins[k] = Math.exp(bins[k]!);
  };
}

/**
 * Envelopes as mel-cepstra c, such that ln amplitude = Σ c[m]·cos(m·ω) at warped frequency ω.
 *
 * Reference: Tokuda, Kobayashi, Masuko & Imai (1994), ICSLP, 1043-1046.
 */
export function toMelCepstra(
  envelope: readonly ArrayLike<number>[],
  sampleRate: number,
  coefficients = COEFFICIENTS,
): Float64Array[] {
  const code = melCoder(sampleRate, coefficients);
  return envelope.map((power) => code(new Float64Array(power).map(Math.log)));
}

/** The inverse of `toMelCepstra`. */
export function fromMelCepstra(
  mgc: readonly ArrayLike<number>[],
  sampleRate: number,
): Float64Array[] {
  const decode = melDecoder(sampleRate);
  return mgc.map((cepstrum) => {
    const bins = new Float64Array(fftSizeFor(sampleRate) / 2 + 1);
    decode(cepstrum, bins);
    return bins;
  });
}

/**
 * Mel-cepstral distortion in dB: the mean over frames of (10 / ln 10)·√(2·Σ (a[m] − b[m])²), without
 * coefficient 0, which is the level. Filter both lists first to leave out silence.
 *
 * Reference: Kubichek (1993), IEEE Pacific Rim Conference, 125-128.
 */
export function melCepstralDistortion(
  a: readonly ArrayLike<number>[],
  b: readonly ArrayLike<number>[],
): number {
  if (a.length !== b.length || a.length === 0) {
    throw new RangeError(`Needs equal counts of frames, above 0; got ${a.length} and ${b.length}`);
  }
  let total = 0;
  a.forEach((first, frame) => {
    const second = b[frame]!;
    if (first.length !== second.length) {
      throw new RangeError(`Frame ${frame} has ${first.length} and ${second.length} coefficients`);
    }
    let squares = 0;
    for (let m = 1; m < first.length; m++) squares += (first[m]! - second[m]!) ** 2;
    total += Math.sqrt(2 * squares);
  });
  return ((10 / Math.LN10) * total) / a.length;
}
