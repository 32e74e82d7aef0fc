/** The windows of a value, its first difference and its second, over three frames. */
const WINDOWS = [
  [0, 1, 0],
  [-0.5, 0, 0.5],
  [1, -2, 1],
] as const;

/** A track with its first and second differences, which are NaN at both ends. */
export function withDeltas(track: Float64Array): Float64Array[] {
  const differences = WINDOWS.slice(1).map(([before, now, after]) =>
    track.map((value, t) => before * track[t - 1]! + now * value + after * track[t + 1]!),
  );
  return [track, ...differences];
}

/**
 * The likeliest track, given Gaussian estimates of its values and their two differences.
 *
 * Reference: Tokuda, Yoshimura, Masuko, Kobayashi & Kitamura (2000), ICASSP, 1315-1318.
 */
export function likeliestTrack(
  means: readonly Float64Array[],
  varianceOf: (window: number, frame: number) => number,
): Float64Array {
  const count = means[0]!.length;
  // The normal equations have five diagonals: band[3t + k] is the entry (t, t + k).
  const band = new Float64Array(3 * count);
  const track = new Float64Array(count);
  for (let t = 0; t < count; t++) {
    band[3 * t]! += 1 / varianceOf(0, t);
    track[t]! += means[0]![t]! / varianceOf(0, t);
    for (let w = 1; w < 3 && t > 0 && t < count - 1; w++) {
      const [window, precision] = [WINDOWS[w]!, 1 / varianceOf(w, t)];
      for (let i = 0; i < 3; i++) {
        const weight = window[i]! * precision;
        track[t - 1 + i]! += weight * means[w]![t]!;
        for (let j = i; j < 3; j++) band[3 * (t - 1 + i) + j - i]! += weight * window[j]!;
      }
    }
  }
  for (let t = 0; t < count; t++) {
    for (let k = 1; k < 3 && t + k < count; k++) {
      const factor = band[3 * t + k]! / band[3 * t]!;
      for (let j = k; j < 3; j++) band[3 * (t + k) + j - k]! -= factor * band[3 * t + j]!;
      track[t + k]! -= factor * track[t]!;
    }
  }
  for (let t = count - 1; t >= 0; t--) {
    for (let k = 1; k < 3 && t + k < count; k++) track[t]! -= band[3 * t + k]! * track[t + k]!;
    track[t]! /= band[3 * t]!;
  }
  return track;
}
