import { isSilence, phonemeOf, toFrames, UNITS_PER_SECOND, type Label } from '../labels.js';
import { fromBoundaries } from '../timing/fit.js';

/** A phoneme sung a second from its place in the score costs as much as a missing one. */
const COST_PER_SECOND = 1;
const SUBSTITUTION_COST = 1.5;

/** Devoiced vowels count as their vowels, and all silences as one. */
export function soundOf(label: Label): string {
  const phoneme = phonemeOf(label);
  return isSilence(phoneme) ? 'pau' : phoneme.replace(/^[AIUEO]$/, (vowel) => vowel.toLowerCase());
}

/** For each of the score's labels, the index of the sung one in its place; −1 if it was not sung. */
function pair(score: readonly Label[], sung: readonly Label[]): number[] {
  const [wanted, heard] = [score.map(soundOf), sung.map(soundOf)];
  const pairCost = (i: number, j: number): number =>
    (wanted[i] === heard[j] ? 0 : SUBSTITUTION_COST) +
    (COST_PER_SECOND * Math.abs(score[i]!.start - sung[j]!.start)) / UNITS_PER_SECOND;
  const cost = [Float64Array.from({ length: sung.length + 1 }, (_, j) => j)];
  for (let i = 0; i < score.length; i++) {
    const [above, row] = [cost[i]!, new Float64Array(sung.length + 1).fill(i + 1)];
    for (let j = 0; j < sung.length; j++) {
      row[j + 1] = Math.min(above[j]! + pairCost(i, j), above[j + 1]! + 1, row[j]! + 1);
    }
    cost.push(row);
  }
  const partners = score.map(() => -1);
  for (let [i, j] = [score.length, sung.length]; i > 0 && j > 0;) {
    if (cost[i]![j] === cost[i - 1]![j - 1]! + pairCost(i - 1, j - 1)) partners[--i] = --j;
    else if (cost[i]![j] === cost[i - 1]![j]! + 1) i--;
    else j--;
  }
  return partners;
}

export interface Alignment {
  /** The score's labels, timed as they were sung. */
  readonly timed: Label[];
  /** The phoneme was sung as written, so its start is known. */
  readonly hasStart: boolean[];
  /** So was the next, with nothing between: its length is known too. */
  readonly hasLength: boolean[];
}

/**
 * Times a score by labels of what was really sung, which may add, drop or change phonemes. One
 * that was dropped, as when two notes share a vowel, starts as near its beat as there is room for.
 */
export function align(
  score: readonly Label[],
  sung: readonly Label[],
  frameUnits: number,
): Alignment {
  const partners = pair(score, sung);
  const frames = [
    ...score.map((label, i) => toFrames((sung[partners[i]!] ?? label).start, frameUnits)),
    toFrames(sung.at(-1)!.end, frameUnits),
  ];
  for (let i = score.length - 1; i >= 0; i--) {
    if (partners[i]! < 0) frames[i] = Math.min(frames[i]!, frames[i + 1]! - 1);
  }
  frames[0] = 0;
  for (let i = 1; i < frames.length; i++) frames[i] = Math.max(frames[i]!, frames[i - 1]! + 1);
  const hasStart = score.map(
    (label, i) => partners[i]! >= 0 && soundOf(sung[partners[i]!]!) === soundOf(label),
  );
  return {
    timed: fromBoundaries(score, frames, frameUnits),
    hasStart,
    hasLength: hasStart.map(
      (has, i) => has && !!hasStart[i + 1] && partners[i + 1] === partners[i]! + 1,
    ),
  };
}
