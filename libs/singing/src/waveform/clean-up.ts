import { bandPass, zeroPhase } from '../butterworth.js';
import { requireChoice, requireRange } from '../numbers.js';
import { loudness } from './loudness.js';

const LOWEST_HZ = 70;

export interface OutputOptions {
  /** `int16` unless given. Floats have a full scale of ±1. */
  readonly format?: 'int16' | 'float32';
  /** Scales the highest peak to full scale. */
  readonly peakNorm?: boolean;
  /** Scales to `targetLoudness`. */
  readonly loudnessNorm?: boolean;
  /** −20 LUFS unless given. */
  readonly targetLoudness?: number;
}

/**
 * Stage 7: takes out rumble and sets the level. As int16, a sound that would clip is scaled down
 * until it fits.
 */
export function postprocessWaveform(
  samples: ArrayLike<number>,
  sampleRate: number,
  { format = 'int16', peakNorm, loudnessNorm, targetLoudness = -20 }: OutputOptions = {},
): Int16Array | Float32Array {
  requireChoice('The sample format', format, ['int16', 'float32']);
  requireRange('The loudness in LUFS', targetLoudness, -60, 0);
  const filter = bandPass(LOWEST_HZ, (0.999 * sampleRate) / 2, sampleRate);
  const sound = zeroPhase(filter, new Float64Array(samples));
  const peak = sound.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  let gain = peakNorm && peak > 0 ? 1 / peak : 1;
  if (loudnessNorm) {
    const lufs = loudness(
      sound.map((value) => value * gain),
      sampleRate,
    );
    if (Number.isFinite(lufs)) gain *= 10 ** ((targetLoudness - lufs) / 20);
  }
  if (format === 'float32') return new Float32Array(sound.map((value) => value * gain));
  const fullScale = Math.max(1 / gain, peak);
  return new Int16Array(sound.map((value) => (value / fullScale) * 32767));
}
