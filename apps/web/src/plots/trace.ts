import type { Scales } from './plot';

export interface Samples {
  readonly first: number;
  readonly step: number;
  readonly values: ArrayLike<number | null>;
}

/**
 * An SVG path through the samples that lie in the plot, broken where one is missing. Where many
 * share a column of pixels, it keeps their least and their most, so that no peak is lost.
 */
export function trace(
  { first, step, values }: Samples,
  { x, y, width }: Pick<Scales, 'x' | 'y' | 'width'>,
): string {
  const [origin, pitch] = [x(first), x(first + step) - x(first)];
  const start = Math.max(0, Math.floor(-origin / pitch));
  const end = Math.min(values.length, Math.ceil((width - origin) / pitch) + 1);
  const stride = pitch > 0.5 ? 1 : Math.ceil(1 / pitch);
  let [path, pen] = ['', 'M'];
  for (let from = start; from < end; from += stride) {
    let [least, most] = [Infinity, -Infinity];
    for (let i = from; i < Math.min(end, from + stride); i++) {
      const value = values[i]!;
      if (value === null) continue;
      least = Math.min(least, value);
      most = Math.max(most, value);
    }
    if (least > most) pen = 'M';
    else {
      path += `${pen}${(origin + pitch * (from + (stride - 1) / 2)).toFixed(1)} ${y(least).toFixed(1)}`;
      if (most > least) path += `V${y(most).toFixed(1)}`;
      pen = 'L';
    }
  }
  return path;
}
