import type { ExerciseResult } from '@rima/contracts';
import { median, quantile } from '@rima/signal';
import { centreOf, framesIn, type Contour } from './contour.js';

/** Long enough to cancel a vibrato. */
const WINDOW = framesIn(0.35);
/** Within a window, so that a note's onset and its dying away do not count as soft singing. */
const MOST_LEVEL_CHANGE_DB = 6;
const MOST_SEMITONES = 3.5;
const LEAST_FRAMES = framesIn(0.05);
/** Between a window's halves. A step between two notes passes pitches that were never held. */
const MOST_SLIDE_SEMITONES = 0.75;

export interface Profile {
  /** For each semitone that was sung, in order. */
  readonly cells: ExerciseResult['profile'];
  /** The median MIDI pitch in the first and the last cell. */
  readonly lowest: number;
  readonly highest: number;
}

const spread = (values: Float64Array): number => Math.max(...values) - Math.min(...values);

/** The voice range profile: the softest and loudest level that was held at each semitone. */
export function profileOf({ pitch, level }: Contour, from: number, to: number): Profile {
  const cells = new Map<number, { pitches: number[]; levels: number[] }>();
  for (let i = Math.max(0, from); i + WINDOW <= Math.min(to, pitch.length); i++) {
    const [pitches, levels] = [pitch.subarray(i, i + WINDOW), level.subarray(i, i + WINDOW)];
    if (!(spread(pitches) <= MOST_SEMITONES) || spread(levels) > MOST_LEVEL_CHANGE_DB) continue;
    const slide = median(pitches.subarray(0, WINDOW / 2)) - median(pitches.subarray(WINDOW / 2));
    if (Math.abs(slide) > MOST_SLIDE_SEMITONES) continue;
    const centre = centreOf(pitches);
    const cell = cells.get(Math.round(centre)) ?? { pitches: [], levels: [] };
    cells.set(Math.round(centre), cell);
    cell.pitches.push(centre);
    cell.levels.push(10 * Math.log10(centreOf(levels.map((db) => 10 ** (db / 10)))));
  }
  const held = [...cells]
    .filter(([, { levels }]) => levels.length >= LEAST_FRAMES)
    .sort(([a], [b]) => a - b);
  return {
    cells: held.map(([key, { levels }]) => ({
      pitch: key,
      softest: quantile(levels, 0),
      loudest: quantile(levels, 1),
    })),
    lowest: median(held[0]?.[1].pitches ?? []),
    highest: median(held.at(-1)?.[1].pitches ?? []),
  };
}
