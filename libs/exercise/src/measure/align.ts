import { EXERCISE_STEP, type ExerciseNote, type ExerciseResult } from '@rima/contracts';
import { median } from '@rima/signal';
import { FRAME_SECONDS, framesIn, voiced } from './contour.js';

export type Alignment = ExerciseResult['alignment'];

const [FASTEST, SLOWEST] = [0.8, 1.25];
/** In seconds. */
const [REACH, COARSE, FINE] = [1.5, 0.08, 0.01];
const MOST_COARSE_FRAMES = 600;
/** A second of singing within a note gains 1 on its pitch, and 0.3 from two semitones off. */
const [SEMITONE_COST, FAR_SEMITONES] = [0.35, 2];
const SILENCE_COST = 0.1;
/** For each second by which the start or the length differs from what was asked. */
const DRIFT_COST = 0.03;

/** The model's MIDI pitch for each step of the exercise; NaN in a rest. */
export function modelPitch(notes: readonly ExerciseNote[]): Float64Array {
  const step = (seconds: number): number => Math.round(seconds / EXERCISE_STEP);
  const model = new Float64Array(step(notes.at(-1)!.end)).fill(NaN);
  for (const { start, end, pitch, bend = [0] } of notes) {
    for (let i = step(start); i < step(end); i++) {
      model[i] = pitch + (bend[i - step(start)] ?? bend.at(-1)!) / 100;
    }
  }
  return model;
}

function around(centre: number, reach: number, step: number): number[] {
  const count = Math.round(reach / step);
  return Array.from({ length: 2 * count + 1 }, (_, i) => centre + (i - count) * step);
}

/** The first moment from which a voice lasts, as a cough's or a word's does not. */
function firstSinging(pitch: Float64Array): number {
  const length = framesIn(0.4);
  const first = pitch.findIndex(
    (value, i) =>
      !Number.isNaN(value) && voiced(pitch.subarray(i, i + length)).length > 0.9 * length,
  );
  return FRAME_SECONDS * (first < 0 ? pitch.findIndex(Number.isFinite) : first);
}

/**
 * The start, the even tempo and the octave at which the singing lies best on the notes. Single notes
 * are not moved: that would shift a wrong note's sound to a neighbour that it fits.
 *
 * @param expectedStart Where the singer was asked to start, if that is known.
 */
export function align(
  pitch: Float64Array,
  notes: readonly ExerciseNote[],
  expectedStart?: number,
): Alignment {
  if (voiced(pitch).length === 0)
    return { startSeconds: expectedStart ?? 0, stretch: 1, octaves: 0 };
  const model = modelPitch(notes);
  const written = model.length * EXERCISE_STEP;
  const heard = firstSinging(pitch) - notes[0]!.start;
  const expected = expectedStart ?? heard;

  type Trial = { start: number; length: number; shift: number };
  const gain = ({ start, length, shift }: Trial, stride: number): number => {
    let total = 0;
    const last = Math.min(pitch.length, (start + length) / FRAME_SECONDS);
    const first = stride * Math.ceil(Math.max(0, start) / FRAME_SECONDS / stride);
    for (let i = first; i < last; i += stride) {
      const wanted =
        model[Math.floor(((i * FRAME_SECONDS - start) / length) * model.length)] ?? NaN;
      if (Number.isNaN(wanted)) continue;
      const off = Math.abs(pitch[i]! - shift - wanted);
      total += Number.isNaN(off) ? -SILENCE_COST : 1 - SEMITONE_COST * Math.min(off, FAR_SEMITONES);
    }
    const drift = Math.abs(start - expected) + Math.abs(length - written);
    return total * stride * FRAME_SECONDS - DRIFT_COST * drift;
  };
  const best = (starts: number[], lengths: number[], shifts: number[], stride: number): Trial => {
    let [found, most] = [{ start: expected, length: written, shift: 0 }, -Infinity];
    for (const length of lengths.filter(
      (each) => each >= FASTEST * written && each <= SLOWEST * written,
    )) {
      for (const start of starts) {
        for (const shift of shifts) {
          const gained = gain({ start, length, shift }, stride);
          if (gained > most) [found, most] = [{ start, length, shift }, gained];
        }
      }
    }
    return found;
  };

  // Someone who sings in another key still sings the notes in their places.
  const key = median(voiced(pitch)) - median(voiced(model));
  const rough = best(
    [
      ...around(expected, REACH, COARSE),
      ...(Math.abs(heard - expected) > REACH / 2 ? around(heard, REACH, COARSE) : []),
    ],
    around(written, (SLOWEST - 1) * written, COARSE),
    [...new Set([12 * Math.round(key / 12), Math.round(2 * key) / 2])],
    Math.ceil(framesIn(written) / MOST_COARSE_FRAMES),
  );
  const { start, length, shift } = best(
    around(rough.start, COARSE, FINE),
    around(rough.length, 2 * COARSE, FINE),
    [rough.shift],
    2,
  );
  const octaves = Math.round(shift / 12);
  return {
    startSeconds: start,
    stretch: length / written,
    octaves: Math.abs(shift - 12 * octaves) <= FAR_SEMITONES ? octaves + 0 : 0,
  };
}
