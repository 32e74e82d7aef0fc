import { sum } from '@rima/signal';

/** Scores are whole numbers from zero. */
function tally(scores: readonly number[]): number[] {
  const counts: number[] = [];
  for (const score of scores) counts[score] = (counts[score] ?? 0) + 1;
  return Array.from(counts, (count) => count ?? 0);
}

function overPairs(
  first: readonly number[],
  second: readonly number[],
  distance: (a: number, b: number) => number,
): number {
  return sum(
    first.flatMap((countA, a) => second.map((countB, b) => countA * countB * distance(a, b))),
  );
}

const squared = (a: number, b: number): number => (a - b) ** 2;
const unequal = (a: number, b: number): number => Number(a !== b);

/**
 * Krippendorff's alpha, for any number of raters, who need not all score each item. Null if no two
 * scores differ, since agreement then says nothing.
 *
 * @param items The scores that each item got.
 */
export function krippendorffAlpha(
  items: readonly (readonly number[])[],
  isOrdered = true,
): number | null {
  const shared = items.filter((scores) => scores.length > 1);
  const all = tally(shared.flat());
  const ranks = all.map((count, score) => sum(all.slice(0, score)) + count / 2);
  const distance = isOrdered ? (a: number, b: number) => squared(ranks[a]!, ranks[b]!) : unequal;
  const observed = sum(
    shared.map((scores) => overPairs(tally(scores), tally(scores), distance) / (scores.length - 1)),
  );
  const expected = overPairs(all, all, distance) / (sum(all) - 1);
  return expected > 0 ? 1 - observed / expected : null;
}

/** Cohen's kappa of two raters, with quadratic weights if the scores are ordered. */
export function weightedKappa(
  pairs: readonly (readonly [number, number])[],
  isOrdered = true,
): number | null {
  const distance = isOrdered ? squared : unequal;
  const [first, second] = [tally(pairs.map(([a]) => a)), tally(pairs.map(([, b]) => b))];
  const expected = overPairs(first, second, distance) / pairs.length;
  return expected > 0 ? 1 - sum(pairs.map(([a, b]) => distance(a, b))) / expected : null;
}
