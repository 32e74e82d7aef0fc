import { dotProduct, nextPowerOfTwo, type RealFourier, realFouriers } from '@rima/signal';
import { checkF0, checkFinite, fftSizeFor, type Framing, hopOf } from './frames.js';

/** Unvoiced frames are windowed and smoothed as if they had this F0. */
const UNVOICED_HZ = 300;
/** Restores the sharpness of the formants, which smoothing takes away. */
const RECOVERY = -0.15;
/** Keeps the logarithm of digital silence finite: 160 dB below full scale. */
const FLOOR = 1e-16;

/** Three periods under a Hann window of unit energy, without their mean. */
function cutFrame(
  samples: ArrayLike<number>,
  centre: number,
  period: number,
  { values, spectrum: window }: RealFourier,
): void {
  const first = Math.max(0, Math.ceil(centre - 1.5 * period));
  const length = Math.min(samples.length - 1, Math.floor(centre + 1.5 * period)) - first + 1;
  const turn = Math.PI / (1.5 * period);
  const twiceCosine = 2 * Math.cos(turn);
  let cosine = Math.cos(turn * (first - centre));
  let previous = Math.cos(turn * (first - centre - 1));
  let total = 0;
  let weight = Number.MIN_VALUE;
  for (let i = 0; i < length; i++) {
    window[i] = 0.5 + 0.5 * cosine;
    total += window[i]! * samples[first + i]!;
    weight += window[i]!;
    const next = twiceCosine * cosine - previous;
    previous = cosine;
    cosine = next;
  }
  const [mean, scale] = [total / weight, 1 / Math.sqrt((9 / 8) * period)];
  values.fill(0);
  for (let i = 0; i < length; i++) values[i] = (samples[first + i]! - mean) * window[i]! * scale;
}

/** Replaces a frame with its log power, averaged over two thirds of the harmonics' spacing. */
function smoothLogPower(fourier: RealFourier, spacing: number): void {
  fourier.forward();
  const { size, values, spectrum } = fourier;
  const half = size >> 1;
  for (let k = 0; k <= half; k++) values[k] = spectrum[2 * k]! ** 2 + spectrum[2 * k + 1]! ** 2;
  // There is no harmonic at 0 Hz. The first one's mirror image stands in, or a hole would ring.
  for (let k = 0; k < spacing; k++) {
    const below = Math.floor(spacing - k);
    spectrum[k] = values[below]! + (values[below + 1]! - values[below]!) * (spacing - k - below);
  }
  for (let k = 0; k < spacing; k++) values[k]! += spectrum[k]!;

  // Summed from the top, where power is least, so that rounding does not drown it.
  const reach = spacing / 3;
  const margin = Math.ceil(reach) + 1;
  const above = spectrum;
  above[half + 2 * margin + 1] = 0;
  for (let i = half + 2 * margin; i >= 0; i--) {
    const k = Math.abs(i - margin);
    above[i] = above[i + 1]! + values[k > half ? size - k : k]!;
  }
  const [low, high] = [margin + 0.5 - reach, margin + 0.5 + reach];
  const [lowBin, highBin] = [Math.floor(low), Math.floor(high)];
  const [lowShare, highShare] = [low - lowBin, high - highBin];
  for (let k = 0; k <= half; k++) {
    const from = above[k + lowBin]! * (1 - lowShare) + above[k + lowBin + 1]! * lowShare;
    const to = above[k + highBin]! * (1 - highShare) + above[k + highBin + 1]! * highShare;
    values[k] = Math.log(Math.max(0, from - to) / (2 * reach) + FLOOR);
  }
  for (let k = 1; k < half; k++) values[size - k] = values[k]!;
}

/** Removes from a log spectrum what is left of the harmonics. The result is in the real parts. */
function lifter(fourier: RealFourier, period: number): void {
  fourier.forward();
  const { size, values, spectrum } = fourier;
  const turn = Math.PI / period;
  const twiceCosine = 2 * Math.cos(turn);
  let sine = Math.sin(turn);
  let previous = 0;
  values[0] = spectrum[0]! / size;
  for (let n = 1; n <= size >> 1; n++) {
    const gain = (sine / (turn * n)) * (1 - 4 * RECOVERY * sine * sine);
    values[n] = values[size - n] = (spectrum[2 * n]! * gain) / size;
    const next = twiceCosine * sine - previous;
    previous = sine;
    sine = next;
  }
  fourier.forward();
}

/** The mean square of harmonics that follow the liftered spectrum. */
function harmonicPower({ size, spectrum }: RealFourier, period: number): number {
  let total = 0;
  for (let harmonic = 1; harmonic < period / 2; harmonic++) {
    const position = (harmonic * size) / period;
    const [below, share] = [Math.floor(position), position % 1];
    total += Math.exp(spectrum[2 * below]! * (1 - share) + spectrum[2 * below + 2]! * share);
  }
  return (2 * total) / period;
}

/** Gives each frame's envelope as the natural logarithm of power, in an array that is reused. */
export function logEnvelopes(
  samples: ArrayLike<number>,
  f0: ArrayLike<number>,
  framing: Framing,
): (frame: number) => Float64Array {
  const hop = hopOf(framing);
  checkFinite(samples, 'The sound');
  checkF0(f0, framing.sampleRate);
  const size = fftSizeFor(framing.sampleRate);
  const fourierOf = realFouriers();
  const logPower = new Float64Array(size / 2 + 1);
  return (frame) => {
    const period = framing.sampleRate / (f0[frame] || UNVOICED_HZ);
    const fourier = fourierOf(Math.max(size, nextPowerOfTwo(3 * period + 1)));
    cutFrame(samples, frame * hop, period, fourier);
    const power = dotProduct(fourier.values, 0, fourier.values, 0, fourier.size) + FLOOR;
    smoothLogPower(fourier, fourier.size / period);
    lifter(fourier, period);
    // Sharpening raises the peaks, which would make a high voice up to 2 dB louder.
    const gain = f0[frame] ? Math.log(power / harmonicPower(fourier, period)) : 0;
    const stride = (2 * fourier.size) / size;
    for (let k = 0; k < logPower.length; k++) logPower[k] = fourier.spectrum[k * stride]! + gain;
    return logPower;
  };
}

/**
 * The spectral envelope of each frame, by CheapTrick: power in even bins from 0 Hz to half the
 * sample rate, scaled so that white noise reads about its mean square.
 *
 * Reference: Morise (2015), Speech Communication 67, 1-7.
 */
export function spectralEnvelope(
  samples: ArrayLike<number>,
  f0: ArrayLike<number>,
  framing: Framing,
): Float64Array[] {
  const envelopeOf = logEnvelopes(samples, f0, framing);
  return Array.from({ length: f0.length }, (_, frame) => envelopeOf(frame).map(Math.exp));
}
