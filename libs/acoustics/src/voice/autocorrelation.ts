import { InputError } from '@rima/contracts';
import { localMaxima, mean, nextPowerOfTwo, parabolicPeak, pitchPath } from '@rima/signal';
import { RealFourier, sincAt } from '@rima/signal';
import { belowOne, refinePeak } from './correlation.js';

export interface PitchSettings {
  readonly stepSeconds: number;
  readonly floorHz: number;
  readonly ceilingHz: number;
  /** The correlation, from 0 to 1, above which a frame leans towards voiced. */
  readonly voicing: number;
}

const WINDOW_PERIODS = 3;
const MOST_CANDIDATES = 15;
const SILENCE = 0.03;
const OCTAVE_COST = 0.01;
// The two costs of a change are stated for frames 10 ms apart.
const OCTAVE_JUMP_COST = 0.35;
const VOICING_CHANGE_COST = 0.14;
const SINC_DEPTH = 70;

/** Replaces the values with their autocorrelation. */
function autocorrelate(fourier: RealFourier): void {
  const { size, spectrum } = fourier;
  fourier.forward();
  for (let k = 0; k <= size; k += 2) {
    spectrum[k] = spectrum[k]! ** 2 + spectrum[k + 1]! ** 2;
    spectrum[k + 1] = 0;
  }
  fourier.inverse();
}

function largestSwing(values: Float64Array, centre: number): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++)
    largest = Math.max(largest, Math.abs(values[i]! - centre));
  return largest;
}

/** The strongest peaks of a frame's correlations, which run from lag −SINC_DEPTH. */
function voicedCandidates(
  correlations: Float64Array,
  sampleRate: number,
  { floorHz, ceilingHz, voicing }: PitchSettings,
): { hz: number; strength: number }[] {
  const weigh = (position: number, value: number): { hz: number; strength: number } => {
    const hz = sampleRate / (position - SINC_DEPTH);
    return { hz, strength: belowOne(value) + OCTAVE_COST * Math.log2(hz / ceilingHz) };
  };
  const last = SINC_DEPTH + sampleRate / floorHz + 1;
  return localMaxima(correlations)
    .filter((index) => index >= SINC_DEPTH + 2 && index <= last)
    .filter((index) => correlations[index]! > voicing / 2)
    .map((index) => {
      const { position } = parabolicPeak(correlations, index);
      return { index, ...weigh(position, sincAt(correlations, position, SINC_DEPTH)) };
    })
    .sort((a, b) => b.strength - a.strength)
    .slice(0, MOST_CANDIDATES - 1)
    .filter(({ hz }) => hz < 1.01 * ceilingHz)
    .map(({ index }) => refinePeak(correlations, index, SINC_DEPTH))
    .map(({ position, value }) => weigh(position, value))
    .filter(({ hz }) => hz < ceilingHz);
}

/**
 * Pitch in Hz, and 0 where unvoiced, by the autocorrelation method with Praat's standard costs.
 * Frame i is centred at i steps, and beyond its ends the sound is silent.
 *
 * Reference: Boersma (1993), Proceedings of the Institute of Phonetic Sciences 17, 97-110.
 */
export function autocorrelationPitch(
  samples: ArrayLike<number>,
  sampleRate: number,
  settings: PitchSettings,
): Float64Array {
  const { stepSeconds, floorHz, ceilingHz, voicing } = settings;
  if (!(floorHz > 0 && floorHz < ceilingHz && floorHz < sampleRate / 8 && stepSeconds > 0)) {
    throw new InputError(
      `Pitch cannot be sought from ${floorHz} to ${ceilingHz} Hz, every ${stepSeconds} s, in sound at ${sampleRate} Hz.`,
    );
  }
  const period = Math.floor(sampleRate / floorHz);
  const half = Math.floor((WINDOW_PERIODS * sampleRate) / floorHz / 2) - 1;
  const sound = new Float64Array(samples.length + 2 * half + 4);
  sound.set(samples, half + 2);
  const peak = largestSwing(sound, mean(sound));

  const correlations = new Float64Array(period + 2 * SINC_DEPTH + 3);
  const fourier = new RealFourier(nextPowerOfTwo(2 * half + correlations.length));
  const { values } = fourier;
  const window = new Float64Array(2 * half).map(
    (_, i) => Math.sin((Math.PI * (i + 1)) / (2 * half + 1)) ** 2,
  );
  values.set(window);
  autocorrelate(fourier);
  const ofWindow = values.map((value) => Math.max(0.05, value / values[0]!));

  const hop = stepSeconds * sampleRate;
  const steps = Math.floor(samples.length / hop + 1e-9);
  const frames = Array.from({ length: steps + 1 }, (_, frame) => {
    const centre = half + 2 + Math.round(frame * hop);
    const offset = mean(sound.subarray(centre - period, centre + period));
    values.fill(0);
    for (let i = 0; i < 2 * half; i++)
      values[i] = (sound[centre - half + i]! - offset) * window[i]!;
    const middle = values.subarray(half - (period >> 1) - 1, half + (period >> 1) + 1);
    const loudness = largestSwing(middle, 0) / peak || 0;
    const strength = voicing + Math.max(0, 2 - (loudness * (1 + voicing)) / SILENCE);
    if (strength > 2) return [{ hz: 0, strength }];
    autocorrelate(fourier);
    for (let i = 0; i < correlations.length; i++) {
      const lag = Math.abs(i - SINC_DEPTH);
      correlations[i] = values[lag]! / values[0]! / ofWindow[lag]!;
    }
    return [{ hz: 0, strength }, ...voicedCandidates(correlations, sampleRate, settings)];
  });
  const path = pitchPath(frames, {
    octaveJump: (OCTAVE_JUMP_COST * 0.01) / stepSeconds,
    voicingChange: (VOICING_CHANGE_COST * 0.01) / stepSeconds,
  });
  return Float64Array.from(path, ({ hz }) => hz);
}
