import { clamp, quantile, resample } from '@rima/signal';
import { trackF0 } from '@rima/vocoder';

export const FRAME_SECONDS = 0.005;
const RATE_HZ = 16_000;
const HOP = RATE_HZ * FRAME_SECONDS;
/** A little beyond the notes that an exercise can have. */
const [FLOOR_HZ, CEILING_HZ] = [55, 1600];
const LEVEL_WINDOW = 0.05 * RATE_HZ;
const ABOVE_BACKGROUND_DB = 10;
/** Where a take has no count-in that shows its background. */
const BELOW_LOUDEST_DB = 45;
const DEEPEST_DB = -90;

export interface Contour {
  /** A MIDI pitch for each frame; NaN where there is no voice. */
  readonly pitch: Float64Array;
  /** In dB from full scale, unweighted: a sine at full scale has −3. */
  readonly level: Float64Array;
}

export const hann = (length: number): Float64Array =>
  new Float64Array(length).map((_, i) => Math.sin((Math.PI * (i + 0.5)) / length) ** 2);

export const hzOf = (pitch: number): number => 440 * 2 ** ((pitch - 69) / 12);

/** The standard deviation, in seconds, of the tracker's Blackman window: four periods, or 12 ms. */
export const blurAt = (pitch: number): number => 0.1595 * Math.max(4 / hzOf(pitch), 0.012);

export const framesIn = (seconds: number): number => Math.round(seconds / FRAME_SECONDS);

export const voiced = (values: Float64Array): Float64Array => values.filter(Number.isFinite);

/** The mean under a Hann window, in which the unfinished cycles of a vibrato cancel. NaN is skipped. */
export function centreOf(values: Float64Array): number {
  let [total, weights] = [0, 0];
  hann(values.length).forEach((weight, i) => {
    if (Number.isNaN(values[i])) return;
    total += weight * values[i]!;
    weights += weight;
  });
  return total / weights;
}

function levelsOf(sound: Float64Array): Float64Array {
  const window = hann(LEVEL_WINDOW);
  return new Float64Array(Math.floor(sound.length / HOP) + 1).map((_, frame) => {
    const first = frame * HOP - LEVEL_WINDOW / 2;
    let [sum, squares, weights] = [0, 0, 0];
    for (let i = Math.max(0, -first); i < Math.min(LEVEL_WINDOW, sound.length - first); i++) {
      sum += window[i]! * sound[first + i]!;
      squares += window[i]! * sound[first + i]! ** 2;
      weights += window[i]!;
    }
    return 10 * Math.log10(Math.max(1e-20, squares / weights - (sum / weights) ** 2));
  });
}

/**
 * Pitch and level every 5 ms.
 *
 * @param hasCountIn Whether the take starts in silence. Sound that does not stand out from that,
 *   such as mains hum, is then no voice.
 */
export function contourOf(samples: Float32Array, sampleRate: number, hasCountIn: boolean): Contour {
  const sound = resample(samples, sampleRate, RATE_HZ);
  const level = levelsOf(sound);
  // A device may start with digital silence, which is not the room's.
  const room = level.filter((db) => db > 2 * DEEPEST_DB);
  const background = room.length < level.length - framesIn(1) ? -Infinity : quantile(room, 0.01);
  const gate = Math.max(
    DEEPEST_DB,
    hasCountIn ? background + ABOVE_BACKGROUND_DB : quantile(level, 0.99) - BELOW_LOUDEST_DB,
  );
  // The tracker takes what is far below the loudest for silence, so soft singing is raised first.
  const gains = level.map((db) => 10 ** (-Math.max(db, gate) / 20));
  const offset = sound.reduce((total, sample) => total + sample, 0) / sound.length;
  const even = sound.map((sample, i) => {
    const [frame, share] = [Math.floor(i / HOP), (i % HOP) / HOP];
    const next = gains[clamp(frame + 1, 0, gains.length - 1)]!;
    return (sample - offset) * (gains[frame]! * (1 - share) + next * share);
  });
  const f0 = trackF0(even, RATE_HZ, {
    frameSeconds: FRAME_SECONDS,
    floorHz: FLOOR_HZ,
    ceilingHz: CEILING_HZ,
  });
  const pitch = level.map((db, i) => (f0[i] && db > gate ? 69 + 12 * Math.log2(f0[i] / 440) : NaN));
  return { pitch, level };
}
