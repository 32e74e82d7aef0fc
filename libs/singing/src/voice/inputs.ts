import { frameCounts, pitchOf, perFrame, type Label } from '../labels.js';
import { bridgeGaps, CENT, logHzOf } from '../numbers.js';
import type { Design } from './design.js';

/** Stands in where labels hold nothing but rests. */
const NO_PITCH = 57;
const CODE_CENTRES = [0, 0.5, 1];
const CODE_WIDTH = 0.4;
/** In frames. */
const EDGE_DECAYS = [3, 10, 30];

const bridgedLogHz = (pitches: readonly number[]): Float64Array =>
  bridgeGaps(
    Float64Array.from(pitches, (pitch) => (pitch >= 0 ? logHzOf(pitch) : NaN)),
    logHzOf(NO_PITCH),
  );

/** The score's pitch in each frame as ln Hz, bridged across rests. */
export const scoreLogHz = (timed: readonly Label[], frameUnits: number): Float64Array =>
  bridgedLogHz(perFrame(timed.map(pitchOf), frameCounts(timed, frameUnits)));

function conditionPitch(design: Design, rows: Float64Array[], shiftCents: number): Float64Array[] {
  design.questions.forEach(({ isPitch }, index) => {
    if (!isPitch) return;
    bridgedLogHz(rows.map((row) => row[index]!)).forEach(
      (logHz, i) => (rows[i]![index] = logHz + shiftCents * CENT),
    );
  });
  return rows;
}

const answers = ({ questions }: Design, { context }: Label): number[] =>
  questions.map((question) => question.answer(context));

/** A row for each label: the answers to the voice's questions, with pitches as ln Hz. */
export function labelInputs(design: Design, labels: readonly Label[]): Float64Array[] {
  return conditionPitch(
    design,
    labels.map((label) => Float64Array.from(answers(design, label))),
    0,
  );
}

/**
 * Where a frame lies in its phoneme: three Gaussian codes and the phoneme's length. `edges` adds
 * how near each end is in time, so that a long note does not stretch its transitions.
 */
export function positionInputs({ settings }: Design, frame: number, count: number): number[] {
  const share = (frame + 0.5) / count;
  const codes = CODE_CENTRES.map((centre) => Math.exp(-0.5 * ((share - centre) / CODE_WIDTH) ** 2));
  if (settings.acoustic.subphoneFeatures === 'coarse_coding') return [...codes, count];
  const nearness = (frames: number): number[] =>
    EDGE_DECAYS.map((decay) => Math.exp(-frames / decay));
  return [...codes, count, ...nearness(frame), ...nearness(count - 1 - frame)];
}

/** A row for each frame of timed labels. */
export function frameInputs(
  design: Design,
  timed: readonly Label[],
  shiftCents = 0,
): Float64Array[] {
  const counts = frameCounts(timed, design.frameUnits);
  const width = design.questions.length + positionInputs(design, 0, 1).length;
  const rows = timed.flatMap((label, i) => {
    const own = answers(design, label);
    return Array.from({ length: counts[i]! }, (_, frame) => {
      const row = new Float64Array(width);
      row.set(own);
      row.set(positionInputs(design, frame, counts[i]!), own.length);
      return row;
    });
  });
  return conditionPitch(design, rows, shiftCents);
}
