import { quantile } from '@rima/signal';

const NOISE_QUANTILE = 0.1;

/** Correlation with a Ricker wavelet of ten widths, or as many points as the values have. */
function transform(values: Float64Array, width: number): Float64Array {
  const length = Math.min(10 * width, values.length);
  const wavelet = new Float64Array(length).map((_, i) => {
    const square = ((i - (length - 1) / 2) / width) ** 2;
    return ((1 - square) * Math.exp(-square / 2)) / Math.sqrt(width);
  });
  return values.map((_, at) =>
    wavelet.reduce((total, weight, i) => total + weight * (values[at + i - (length >> 1)] ?? 0), 0),
  );
}

interface Ridge {
  /** Where it was last seen. */
  at: number;
  row: number;
  length: number;
}

/**
 * Peaks that persist as ridges over the wavelet widths from `narrowest` to `widest`, in order.
 *
 * Reference: Du, Kibbe & Lin (2006), Bioinformatics 22(17), 2059-2065.
 */
export function ridgePeaks(values: Float64Array, narrowest: number, widest: number): number[] {
  const rows = Array.from({ length: widest - narrowest + 1 }, (_, row) =>
    transform(values, narrowest + row),
  );
  const ridges: Ridge[] = [];
  for (let row = rows.length - 1; row >= 0; row--) {
    // A ridge ends when it has been missed in more rows than the narrowest width.
    const open = ridges
      .filter((ridge) => ridge.row - row <= narrowest + 1)
      .map((ridge) => ({ ridge, at: ridge.at }));
    rows[row]!.forEach((value, at, all) => {
      if (!(value > all[at - 1]! && value > all[at + 1]!)) return;
      const [nearest] = open
        .filter((other) => Math.abs(other.at - at) <= (narrowest + row) / 4)
        .sort((a, b) => Math.abs(a.at - at) - Math.abs(b.at - at));
      if (nearest) Object.assign(nearest.ridge, { at, row, length: nearest.ridge.length + 1 });
      else ridges.push({ at, row, length: 1 });
    });
  }
  const window = Math.ceil(values.length / 20);
  const standsOut = ({ at, row }: Ridge): boolean => {
    const near = rows[0]!.subarray(Math.max(0, at - (window >> 1)), at + Math.ceil(window / 2));
    return Math.abs(rows[row]![at]!) >= Math.abs(quantile(near, NOISE_QUANTILE));
  };
  return ridges
    .filter((ridge) => ridge.length >= rows.length / 4 && standsOut(ridge))
    .map(({ at }) => at)
    .sort((a, b) => a - b);
}
