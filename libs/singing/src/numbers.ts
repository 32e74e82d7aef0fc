import { InputError } from '@rima/contracts';

/** A value for each frame (or phoneme, or note) in each row. */
export type Rows = readonly Float64Array[];

/** The natural logarithm of a cent's ratio. */
export const CENT = Math.LN2 / 1200;

export const logHzOf = (midi: number): number => Math.log(440) + 100 * (midi - 69) * CENT;

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const column = (rows: Rows, index: number): Float64Array =>
  Float64Array.from(rows, (row) => row[index]!);

/** New rows, with each column's course over time replaced. */
export function mapColumns(
  rows: Rows,
  change: (track: Float64Array, index: number) => Float64Array,
): Float64Array[] {
  const result = rows.map((row) => new Float64Array(row.length));
  for (let index = 0; index < (rows[0]?.length ?? 0); index++) {
    change(column(rows, index), index).forEach((value, i) => (result[i]![index] = value));
  }
  return result;
}

/** Straight lines across each run of NaN, level at both ends; `otherwise` if all is NaN. */
export function bridgeGaps(values: Float64Array, otherwise: number): Float64Array {
  const result = values.slice();
  let last = -1;
  values.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    const from = values[last] ?? value;
    for (let j = last + 1; j < i; j++)
      result[j] = from + ((value - from) * (j - last)) / (i - last);
    last = i;
  });
  return result.fill(values[last] ?? otherwise, last + 1);
}

export function requireRange(what: string, value: number, least: number, most: number): void {
  if (typeof value === 'number' && value >= least && value <= most) return;
  throw new InputError(`${what} must be from ${least} to ${most}, got ${value}.`);
}

export function requireChoice(what: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new InputError(`${what} must be one of ${choices.join(', ')}, got "${value}".`);
}
