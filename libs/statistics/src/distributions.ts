import { createRequire } from 'node:module';

/** jStat ships no types. */
const { studentt, centralF } = createRequire(import.meta.url)('jstat') as {
  studentt: { inv(share: number, degrees: number): number };
  centralF: { cdf(ratio: number, above: number, below: number): number };
};

/** The t that bounds a 95 % interval. */
export function criticalT(degrees: number): number {
  return studentt.inv(0.975, degrees);
}

/** The chance of this ratio of variances or a larger one. */
export function pOfF(ratio: number, above: number, below: number): number {
  // Taken from the lower tail of the inverse, which keeps the digits of a small chance.
  return ratio === 0 ? 1 : centralF.cdf(1 / ratio, below, above);
}
