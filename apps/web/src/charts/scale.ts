export type Scale = (value: number) => number;

/** A domain of no width falls in the middle. */
export function scale(
  [least = 0, most = 0]: readonly (number | undefined)[],
  from: number,
  to: number,
): Scale {
  return (value) => from + (to - from) * (least === most ? 0.5 : (value - least) / (most - least));
}
