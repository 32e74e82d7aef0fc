/** y[n] = b0·x[n] + b1·x[n−1] + b2·x[n−2] − a1·y[n−1] − a2·y[n−2] */
export type Section = readonly [b0: number, b1: number, b2: number, a1: number, a2: number];

export interface Filter {
  readonly sections: readonly Section[];
  readonly poles: number;
}

const ORDER = 5;
/** The angles of the prototype's two pairs of complex poles. Its fifth pole is −1. */
const POLE_ANGLES = [0.6 * Math.PI, 0.8 * Math.PI];

/** (n2·s² + n1·s + n0) / (s² + d1·s + d0), by the bilinear transform s = (z − 1) / (z + 1). */
export function bilinear(
  [n2, n1, n0]: readonly [number, number, number],
  d1: number,
  d0: number,
): Section {
  const a0 = 1 + d1 + d0;
  const b = [(n2 + n1 + n0) / a0, (2 * (n0 - n2)) / a0, (n2 - n1 + n0) / a0] as const;
  return [...b, (2 * (d0 - 1)) / a0, (1 - d1 + d0) / a0];
}

export const warped = (hz: number, sampleRate: number): number =>
  Math.tan((Math.PI * hz) / sampleRate);

/** A fifth-order Butterworth low-pass. */
export function lowPass(cutoffHz: number, sampleRate: number): Filter {
  const w = warped(cutoffHz, sampleRate);
  const pairs = POLE_ANGLES.map((angle) =>
    bilinear([0, 0, w * w], -2 * w * Math.cos(angle), w * w),
  );
  return {
    sections: [[w / (1 + w), w / (1 + w), 0, (w - 1) / (1 + w), 0], ...pairs],
    poles: ORDER,
  };
}

/** A fifth-order Butterworth band-pass. */
export function bandPass(lowHz: number, highHz: number, sampleRate: number): Filter {
  const [low, high] = [warped(lowHz, sampleRate), warped(highHz, sampleRate)];
  const [width, centre2] = [high - low, low * high];
  const pairs = POLE_ANGLES.flatMap((angle) => {
    // Each pole p of the prototype becomes the two roots of s² − p·width·s + centre².
    const [re, im] = [(width * Math.cos(angle)) / 2, (width * Math.sin(angle)) / 2];
    const [x, y] = [re * re - im * im - centre2, 2 * re * im];
    const [size, turn] = [Math.sqrt(Math.hypot(x, y)), Math.atan2(y, x) / 2];
    return [size, -size].map((root) => {
      const [poleRe, poleIm] = [re + root * Math.cos(turn), im + root * Math.sin(turn)];
      return bilinear([0, width, 0], -2 * poleRe, poleRe ** 2 + poleIm ** 2);
    });
  });
  return { sections: [bilinear([0, width, 0], width, centre2), ...pairs], poles: 2 * ORDER };
}

/** Filters in place, as if the value `before` had always stood ahead of the first. */
export function runSections(
  sections: readonly Section[],
  values: Float64Array,
  before: number,
): void {
  let level = before;
  for (const [b0, b1, b2, a1, a2] of sections) {
    const settled = (level * (b0 + b1 + b2)) / (1 + a1 + a2);
    let second = b2 * level - a2 * settled;
    let first = b1 * level - a1 * settled + second;
    for (let i = 0; i < values.length; i++) {
      const x = values[i]!;
      const y = b0 * x + first;
      first = b1 * x - a1 * y + second;
      second = b2 * x - a2 * y;
      values[i] = y;
    }
    level = settled;
  }
}

/** Filters forwards and then backwards, with each end continued by its point reflection. */
export function zeroPhase({ sections, poles }: Filter, values: Float64Array): Float64Array {
  if (values.length === 0) return values;
  const last = values.length - 1;
  const pad = Math.min(last, 3 * (poles + 1));
  const padded = new Float64Array(values.length + 2 * pad);
  padded.set(values, pad);
  for (let i = 1; i <= pad; i++) {
    padded[pad - i] = 2 * values[0]! - values[i]!;
    padded[pad + last + i] = 2 * values[last]! - values[last - i]!;
  }
  for (let pass = 0; pass < 2; pass++) {
    runSections(sections, padded, padded[0]!);
    padded.reverse();
  }
  return padded.slice(pad, pad + values.length);
}
