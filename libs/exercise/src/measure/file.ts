import {
  EXERCISE_LIMITS,
  InputError,
  type ExerciseResult,
  type TakeDescription,
} from '@rima/contracts';
import { readAudio } from '@rima/media';
import { measureTake, unusable } from './take.js';

const LOWEST_RATE_HZ = 8000;

/** Measures the strongest channel. A file that cannot be measured gives reasons, and no error. */
export async function measureFile(
  path: string,
  description: TakeDescription,
): Promise<ExerciseResult> {
  try {
    const { channels, sampleRate } = await readAudio(path);
    const power = (samples: Float32Array): number =>
      samples.reduce((total, sample) => total + sample * sample, 0);
    const samples = channels.reduce((best, each) => (power(each) > power(best) ? each : best));
    const seconds = samples.length / sampleRate;
    if (sampleRate < LOWEST_RATE_HZ) {
      throw new InputError(
        `The sample rate is ${sampleRate} Hz, and must be at least ${LOWEST_RATE_HZ}.`,
      );
    }
    if (seconds < 0.2 || seconds > EXERCISE_LIMITS.takeSeconds) {
      throw new InputError(
        `The take lasts ${seconds.toFixed(1)} s, and must last 0.2 to ${EXERCISE_LIMITS.takeSeconds} s.`,
      );
    }
    if (!samples.every(Number.isFinite))
      throw new InputError('The take holds samples that are not numbers.');
    return measureTake(samples, sampleRate, description);
  } catch (error) {
    if (error instanceof InputError) return unusable(description, error.message);
    throw error;
  }
}
