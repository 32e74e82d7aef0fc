import {
  EXERCISE_STEP,
  type ExerciseNote,
  type ExerciseResult,
  type Measurement,
} from '@rima/contracts';
import { median, standardDeviation } from '@rima/signal';
import { modelPitch, type Alignment } from './align.js';
import { centreOf, FRAME_SECONDS, framesIn, voiced } from './contour.js';
import { vibratoOf } from './vibrato.js';

type NoteResult = ExerciseResult['notes'][number];

/** Each end of a note that is left out, for its consonant, its glide and the singer's timing. */
const [EDGE_SHARE, LONGEST_EDGE_SECONDS] = [0.2, 0.3];
const VIBRATO_EDGE_SECONDS = 0.05;
const SHORTEST_SECONDS = 0.15;
const SHORTEST_VIBRATO_SECONDS = 0.9;
/** A note is steady if this share of it lies within so many semitones of its median, beyond any vibrato. */
const [STEADY_SHARE, STEADY_SEMITONES] = [0.8, 1.5];
/** Frames further from the median are the tracker's slips, or a neighbour's. */
const STRAY_SEMITONES = 4;
const GLIDE_SEMITONES = 0.75;

export const none = (reason: string): Measurement => ({ value: null, reason });

export function unmeasured(reason: string): NoteResult {
  return { error: none(reason), vibratoRate: none(reason), vibratoExtent: none(reason) };
}

/** Whether the model's pitch moves on, as a vibrato's does not. */
function glides(model: Float64Array): boolean {
  const window = Math.round(0.35 / EXERCISE_STEP);
  const length = Math.min(window, Math.floor(model.length / 2));
  const centres = Array.from({ length: model.length - length + 1 }, (_, i) =>
    centreOf(model.subarray(i, i + length)),
  );
  const turns = model.filter(
    (value, i) => (value - model[i - 1]!) * (model[i + 1]! - value) < 0,
  ).length;
  // A short note's windows are too short to cancel a vibrato, which then shows in its turning.
  return (
    (length === window || turns === 0) &&
    Math.max(...centres) - Math.min(...centres) > GLIDE_SEMITONES
  );
}

export function measureNotes(
  pitch: Float64Array,
  notes: readonly ExerciseNote[],
  { startSeconds, stretch, octaves }: Alignment,
): NoteResult[] {
  const models = modelPitch(notes);
  const frameAt = (seconds: number): number =>
    Math.max(0, framesIn(startSeconds + stretch * seconds));
  return notes.map(({ start, end }) => {
    const edge = Math.min(LONGEST_EDGE_SECONDS, EDGE_SHARE * (end - start));
    const [from, to] = [frameAt(start + edge), frameAt(end - edge)];
    const middle = pitch.subarray(from, to);
    const sung = voiced(middle);
    if (end - start < SHORTEST_SECONDS) return unmeasured('Too short to measure.');
    if (sung.length < (to - from) / 2 || sung.length === 0) {
      if (to > pitch.length) return unmeasured('The take ends before this note does.');
      return unmeasured(
        sung.length * FRAME_SECONDS < 0.05 ? 'Not sung.' : 'Less than half of it has a pitch.',
      );
    }
    const model = models.subarray(
      Math.round((start + edge) / EXERCISE_STEP),
      Math.round((end - edge) / EXERCISE_STEP),
    );
    if (glides(model)) return unmeasured('A glide has no single pitch.');

    const isLong = stretch * (end - start) >= SHORTEST_VIBRATO_SECONDS;
    const whole = pitch.subarray(
      frameAt(start + VIBRATO_EDGE_SECONDS),
      frameAt(end - VIBRATO_EDGE_SECONDS),
    );
    const vibrato = isLong ? vibratoOf(whole) : null;
    const usual = median(sung);
    const within = (semitones: number): Float64Array =>
      middle.map((value) => (Math.abs(value - usual) <= semitones ? value : NaN));
    if (
      voiced(within(STEADY_SEMITONES + (vibrato?.extentCents ?? 0) / 100)).length <
      STEADY_SHARE * sung.length
    ) {
      return unmeasured('The pitch breaks or slides.');
    }
    const held = within(STRAY_SEMITONES);
    const error = {
      value: 100 * (centreOf(held) - 12 * octaves - centreOf(model)),
      sd: 100 * standardDeviation(voiced(held)),
      unit: 'cents',
    };
    if (!vibrato)
      return { ...unmeasured(isLong ? 'No regular vibrato.' : 'Too short for vibrato.'), error };
    const { rateHz, extentCents, cycles: n } = vibrato;
    return {
      error,
      vibratoRate: { value: rateHz, unit: 'Hz', n },
      vibratoExtent: { value: extentCents, unit: 'cents', n },
    };
  });
}
