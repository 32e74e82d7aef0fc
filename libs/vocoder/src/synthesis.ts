import { InputError } from '@rima/contracts';
import { clamp, RealFourier, seededRandom } from '@rima/signal';
import { checkF0, f0At, fftSizeFor, type Framing, hopOf, voicedRuns } from './frames.js';

export interface Spectra extends Framing {
  /** Hz, and 0 where unvoiced. */
  readonly f0: ArrayLike<number>;
  /** Power in each bin. */
  readonly envelope: readonly ArrayLike<number>[];
  /** The noise's share of the amplitude in each bin. Unvoiced frames are all noise regardless. */
  readonly aperiodicity: readonly ArrayLike<number>[];
}

/** Writes a frame's envelope and aperiodicity, so that a long song need not hold them all. */
export type FrameReader = (frame: number, power: Float64Array, noise: Float64Array) => void;

/** Samples kept before a pulse, for the ringing of one that falls between two samples. */
const LEAD = 48;
/** Where all is noise, the pulse keeps this share of the power, so that its phase is defined. */
const LEAST_PERIODIC = 1e-3;
const LEAST_POWER = 1e-30;

/** The position in samples of each glottal pulse, and its period. */
function pulsesOf(f0: ArrayLike<number>, sampleRate: number, hop: number): [number, number][] {
  const pulses: [number, number][] = [];
  for (const { start, end } of voicedRuns(f0)) {
    const periodAt = (position: number): number =>
      sampleRate / f0At(f0, start, end, position / hop);
    for (let position = Math.max(0, start - 0.5) * hop; position < (end - 0.5) * hop;) {
      const period = periodAt(position);
      pulses.push([position, period]);
      position += periodAt(position + period / 2);
    }
  }
  return pulses;
}

function addInto(sound: Float64Array, first: number, values: Float64Array): void {
  const end = Math.min(values.length, sound.length - first);
  for (let i = Math.max(0, -first); i < end; i++) sound[first + i]! += values[i]!;
}

/** Replaces the log amplitude in `values` with its minimum-phase response, `delay` samples late. */
function minimumPhase(fourier: RealFourier, delay: number): void {
  const { size, values, spectrum } = fourier;
  const half = size >> 1;
  for (let k = 1; k < half; k++) values[size - k] = values[k]!;
  fourier.forward();
  for (let n = 0; n <= half; n++) values[n] = (spectrum[2 * n]! * (n % half ? 2 : 1)) / size;
  values.fill(0, half + 1);
  fourier.forward();
  for (let k = 0; k <= half; k++) {
    const amplitude = Math.exp(spectrum[2 * k]!);
    const phase = spectrum[2 * k + 1]! - 2 * Math.PI * (((k * delay) / size) % 1);
    spectrum[2 * k] = amplitude * Math.cos(phase);
    spectrum[2 * k + 1] = amplitude * Math.sin(phase);
  }
  fourier.inverse();
}

/** Takes a pulse's sum away under a Hann window of two periods, which touches no harmonic. */
function removeOffset(sound: Float64Array, position: number, period: number, sum: number): void {
  const end = Math.min(sound.length, position + period);
  for (let i = Math.max(0, Math.ceil(position - period)); i < end; i++) {
    sound[i]! -= (sum * (0.5 + 0.5 * Math.cos((Math.PI * (i - position)) / period))) / period;
  }
}

/**
 * Minimum-phase pulses, placed to a fraction of a sample, plus filtered noise.
 *
 * Reference: Morise, Yokomori & Ozawa (2016), IEICE Transactions E99-D(7), 1877-1884.
 */
export function render(f0: ArrayLike<number>, framing: Framing, read: FrameReader): Float64Array {
  const hop = hopOf(framing);
  checkF0(f0, framing.sampleRate);
  const sound = new Float64Array(Math.round(f0.length * hop));
  const fourier = new RealFourier(fftSizeFor(framing.sampleRate));
  const { size, values, spectrum } = fourier;
  const bins = (): Float64Array => new Float64Array(size / 2 + 1);
  const [power, noise] = [bins(), bins()];
  let [periodic, earlier] = [bins(), bins()];
  const random = seededRandom(1);
  const pulses = pulsesOf(f0, framing.sampleRate, hop);
  let next = 0;

  /** White noise from one sample up to another, through a filter without phase. */
  const addNoise = (from: number, to: number): void => {
    const margin = (size - (to - from)) >> 1;
    values.fill(0);
    for (let i = 0; i < to - from; i++) values[margin + i] = random.normal();
    fourier.forward();
    for (let k = 0; k < power.length; k++) {
      const gain = Math.sqrt(power[k]!) * noise[k]!;
      spectrum[2 * k]! *= gain;
      spectrum[2 * k + 1]! *= gain;
    }
    fourier.inverse();
    addInto(sound, from - margin, values);
  };

  const addPulse = (position: number, period: number, share: number): void => {
    for (let k = 0; k < power.length; k++) {
      const between = earlier[k]! * (1 - share) + periodic[k]! * share;
      values[k] = 0.5 * Math.log(between * period + LEAST_POWER);
    }
    const sum = Math.exp(values[0]!);
    minimumPhase(fourier, LEAD + (position % 1));
    addInto(sound, Math.floor(position) - LEAD, values);
    removeOffset(sound, position, period, sum);
  };

  for (let frame = 0; frame < f0.length; frame++) {
    read(frame, power, noise);
    if (!power.every((value, k) => value >= 0 && value < Infinity && noise[k]! >= 0)) {
      throw new InputError(`The spectrum of frame ${frame} is negative or not finite.`);
    }
    [periodic, earlier] = [earlier, periodic];
    for (let k = 0; k < power.length; k++) {
      noise[k] = f0[frame] ? Math.min(1, noise[k]!) : 1;
      periodic[k] = power[k]! * Math.max(LEAST_PERIODIC, 1 - noise[k]! ** 2);
    }
    const last = frame === f0.length - 1;
    const end = last ? sound.length : Math.round((frame + 0.5) * hop);
    for (let from = Math.round((frame - 0.5) * hop); from < end; from += size / 4) {
      addNoise(from, Math.min(end, from + size / 4));
    }
    for (; next < pulses.length && (last || pulses[next]![0] <= frame * hop); next++) {
      const [position, period] = pulses[next]!;
      const share = clamp(position / hop - frame + 1, 0, 1);
      addPulse(position, period, !f0[frame - 1] ? 1 : !f0[frame] ? 0 : share);
    }
  }
  return sound;
}

/** @throws InputError unless there is a row for each frame, of the given width if any. */
export function checkRows(
  rows: readonly ArrayLike<number>[],
  what: string,
  frames: number,
  width = rows[0]?.length,
): void {
  if (rows.length !== frames) {
    throw new InputError(`F0 has ${frames} frames, but the ${what} has ${rows.length}.`);
  }
  const odd = rows.findIndex((row) => row.length !== width);
  if (odd < 0) return;
  throw new InputError(
    `The ${what} needs ${width} values, but frame ${odd} has ${rows[odd]!.length}.`,
  );
}

/** Sound from uncoded features, one frame's length for each frame. */
export function synthesizeSpectra(spectra: Spectra): Float64Array {
  const { f0, envelope, aperiodicity } = spectra;
  const bins = fftSizeFor(spectra.sampleRate) / 2 + 1;
  checkRows(envelope, 'envelope', f0.length, bins);
  checkRows(aperiodicity, 'aperiodicity', f0.length, bins);
  return render(f0, spectra, (frame, power, noise) => {
    power.set(envelope[frame]!);
    noise.set(aperiodicity[frame]!);
  });
}
