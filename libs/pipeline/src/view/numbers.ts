export function rounded(value: number, decimals: number): number {
  return Math.round(value * 10 ** decimals) / 10 ** decimals;
}

export function listed(values: ArrayLike<number>, decimals: number): (number | null)[] {
  return Array.from(values, (value) => (Number.isFinite(value) ? rounded(value, decimals) : null));
}

/** The greatest size among the values that are numbers; 0 if there is none. */
export function greatest(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i]!) > most) most = Math.abs(values[i]!);
  }
  return most;
}

/** Four digits of the greatest value are more than a plot can show. */
export function decimalsFor(values: ArrayLike<number>): number {
  const most = greatest(values);
  return most >= 1000 ? 0 : most >= 100 ? 1 : 2;
}
