import { mean, standardDeviation, sum } from '@rima/signal';
import { criticalT } from './distributions.js';

export interface Repeatability {
  /** The standard deviation of one take about its session's mean. */
  readonly sd: number;
  readonly degrees: number;
}

/** Pooled over the sessions that have repeated takes (Bland and Altman 1996). Null if none differ. */
export function repeatability(sessions: readonly (readonly number[])[]): Repeatability | null {
  const repeated = sessions.filter((takes) => takes.length > 1);
  const degrees = sum(repeated.map((takes) => takes.length - 1));
  const squares = sum(repeated.map((takes) => standardDeviation(takes) ** 2 * (takes.length - 1)));
  const sd = Math.sqrt(squares / degrees);
  return sd > 1e-12 * Math.abs(mean(repeated.flat())) ? { sd, degrees } : null;
}

/** The difference between two sessions' means that noise alone exceeds one time in twenty. */
export function noiseLimit(
  { sd, degrees }: Repeatability,
  takes: number,
  otherTakes: number,
): number {
  return criticalT(degrees) * sd * Math.sqrt(1 / takes + 1 / otherTakes);
}
