import { mean, standardDeviation, sum } from '@rima/signal';
import { criticalT, pOfF } from './distributions.js';

export interface Estimate {
  readonly value: number;
  /** The 95 % confidence interval, and the two-sided p of a true value of zero. Null without spread. */
  readonly low: number | null;
  readonly high: number | null;
  readonly p: number | null;
}

/** The squared standard error of the mean. Equal values have none, whatever rounding leaves. */
function errorSquared(values: readonly number[]): number {
  const spread = standardDeviation(values);
  return spread <= 1e-12 * Math.abs(mean(values)) ? 0 : spread ** 2 / values.length;
}

function estimate(value: number, variance: number, degrees: number): Estimate {
  if (!(variance > 0)) return { value, low: null, high: null, p: null };
  const margin = criticalT(degrees) * Math.sqrt(variance);
  return {
    value,
    low: value - margin,
    high: value + margin,
    p: pOfF(value ** 2 / variance, 1, degrees),
  };
}

/** By Student's t. Of differences within each person, it is the paired test. */
export function meanOf(
  values: readonly number[],
): (Estimate & { n: number; sd: number | null }) | null {
  const n = values.length;
  if (n === 0) return null;
  const sd = n > 1 ? standardDeviation(values) : null;
  return { n, sd, ...estimate(mean(values), errorSquared(values), n - 1) };
}

/** The second group's mean less the first's, with unequal variances (Welch 1947). */
export function differenceOfMeans(
  first: readonly number[],
  second: readonly number[],
): Estimate | null {
  if (first.length === 0 || second.length === 0) return null;
  const [a, b] = [errorSquared(first), errorSquared(second)];
  const degrees = (a + b) ** 2 / (a ** 2 / (first.length - 1) + b ** 2 / (second.length - 1));
  return estimate(mean(second) - mean(first), a + b, degrees);
}

/** The p of equal means in all groups (Welch 1951). Null unless there are two, and each has spread. */
export function welchAnova(groups: readonly (readonly number[])[]): number | null {
  const k = groups.length;
  const weights = groups.map((group) => 1 / errorSquared(group));
  if (k < 2 || !weights.every(Number.isFinite)) return null;
  const total = sum(weights);
  const centre = sum(groups.map((group, i) => weights[i]! * mean(group))) / total;
  const between =
    sum(groups.map((group, i) => weights[i]! * (mean(group) - centre) ** 2)) / (k - 1);
  const lambda =
    sum(groups.map((group, i) => (1 - weights[i]! / total) ** 2 / (group.length - 1))) /
    (k * k - 1);
  return pOfF(between / (1 + 2 * (k - 2) * lambda), k - 1, 1 / (3 * lambda));
}
