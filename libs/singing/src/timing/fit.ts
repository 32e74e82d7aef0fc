import { InputError } from '@rima/contracts';
import { sum } from '@rima/signal';
import { notesOf, toFrames, type Label } from '../labels.js';
import { roundHalfEven } from '../numbers.js';

/** 5 ms, in label units. */
export const USUAL_FRAME = 50_000;

/** In frames, for each phoneme. */
export interface Durations {
  readonly mean: readonly number[];
  readonly variance?: readonly number[];
}

export function requireDurations(labels: readonly Label[], { mean, variance }: Durations): void {
  for (const values of variance ? [mean, variance] : [mean]) {
    if (values.length === labels.length && values.every((v) => v > 0 && v < Infinity)) continue;
    throw new InputError(`${labels.length} phonemes need as many durations, each above 0.`);
  }
}

/** Shares out `length` frames. With variances, the least certain durations give way most. */
function share(length: number, mean: readonly number[], variance?: readonly number[]): number[] {
  const total = sum(mean);
  const pull = variance && (length - total) / sum(variance);
  const weighted = variance && mean.map((frames, i) => frames + variance[i]! * pull!);
  const shares = weighted?.every((frames) => frames > 0)
    ? weighted
    : mean.map((frames) => (length * frames) / total);
  return shares.map((frames) => Math.max(1, roundHalfEven(frames)));
}

/** Labels that follow one another from these starts, the last of which is the end. */
export const fromBoundaries = (
  labels: readonly Label[],
  frames: readonly number[],
  frameUnits: number,
): Label[] =>
  labels.map((label, i) => ({
    ...label,
    start: frames[i]! * frameUnits,
    end: frames[i + 1]! * frameUnits,
  }));

/**
 * Stage 3: times each phoneme, by fitting its duration into its note as the lags move it.
 *
 * Reference: Hono, Hashimoto, Oura, Nankaku & Tokuda (2021), IEEE/ACM TASLP 29, 2803-2815.
 *
 * @param lag For each note, in label units.
 */
export function postprocessDuration(
  labels: readonly Label[],
  durations: Durations,
  lag: readonly number[],
  frameUnits = USUAL_FRAME,
): Label[] {
  const notes = notesOf(labels);
  requireDurations(labels, durations);
  if (lag.length !== notes.length || !lag.every(Number.isFinite)) {
    throw new InputError(`${notes.length} notes need as many lags, got ${lag.length}.`);
  }
  const lags = lag.map((units) => toFrames(units, frameUnits));
  const starts: number[] = [];
  let now = 0;
  notes.forEach((note, i) => {
    const [start, end] = [toFrames(note[0]!.start, frameUnits), toFrames(note[0]!.end, frameUnits)];
    const own = [starts.length, starts.length + note.length] as const;
    const length = Math.max(1, end - start - lags[i]! + (lags[i + 1] ?? 0));
    now = Math.max(Math.min(start + lags[i]!, end - note.length), (starts.at(-1) ?? -1) + 1);
    for (const frames of share(
      length,
      durations.mean.slice(...own),
      durations.variance?.slice(...own),
    )) {
      starts.push(now);
      now += frames;
    }
  });
  return fromBoundaries(labels, [...starts, now], frameUnits);
}
