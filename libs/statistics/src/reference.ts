import { median, quantile } from '@rima/signal';

/** The widest share that a cohort of this size can bound: each tail must hold one of them. */
const SHARES = [
  { percent: 95, least: 40 },
  { percent: 80, least: 10 },
  { percent: 50, least: 5 },
];

/**
 * The middle of a cohort's values. Null for fewer than five. The limits lie at the ranks
 * p × (n + 1), since a range of narrower ranks holds fewer new patients than it claims.
 */
export function referenceRange(
  values: readonly number[],
): { percent: number; low: number; median: number; high: number } | null {
  const percent = SHARES.find(({ least }) => values.length >= least)?.percent;
  if (!percent) return null;
  const n = values.length;
  const tail = (((100 - percent) / 200) * (n + 1) - 1) / (n - 1);
  return {
    percent,
    low: quantile(values, tail),
    median: median(values),
    high: quantile(values, 1 - tail),
  };
}
