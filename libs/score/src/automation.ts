import type { AutomationData, GroupData } from './project.js';
import { countWhile } from './sorted.js';

export interface Definition {
  readonly displayName: string;
  readonly typeName: string;
  readonly range: readonly [number, number];
  readonly defaultValue: number;
}

export const VOCAL_MODE = 'vocalMode_';

const define = (
  typeName: string,
  displayName: string,
  range: [number, number],
  defaultValue = 0,
): Definition => ({ displayName, typeName, range, defaultValue });

export const DEFINITIONS = [
  define('pitchDelta', 'Pitch Deviation', [-1200, 1200]),
  define('vibratoEnv', 'Vibrato Envelope', [0, 2], 1),
  define('loudness', 'Loudness', [-48, 12]),
  define('tension', 'Tension', [-1, 1]),
  define('breathiness', 'Breathiness', [-1, 1]),
  define('gender', 'Gender', [-1, 1]),
  define('voicing', 'Voicing', [0, 1], 1),
  define('toneShift', 'Tone Shift', [-800, 800]),
];

/** By a name in any letter case. A vocal mode takes its spelling from `modes`, if it is there. */
export function definitionOf(type: string, modes: readonly string[] = []): Definition | undefined {
  const is = (name: string): boolean => name.toLowerCase() === type.toLowerCase();
  const given = type.slice(VOCAL_MODE.length);
  if (!given || !is(VOCAL_MODE + given)) return DEFINITIONS.find(({ typeName }) => is(typeName));
  const name = modes.find((mode) => is(VOCAL_MODE + mode)) ?? given;
  return define(VOCAL_MODE + name, name, [-150, 150]);
}

/** Points are positions and values in turn, by position. */
export function pairsOf(points: readonly number[]): [number, number][] {
  return Array.from({ length: points.length / 2 }, (_, i) => [points[2 * i]!, points[2 * i + 1]!]);
}

export function pointsBefore(points: readonly number[], blick: number): number {
  return countWhile(points.length / 2, (i) => points[2 * i]! < blick);
}

export function pointsUpTo(points: readonly number[], blick: number): number {
  return countWhile(points.length / 2, (i) => points[2 * i]! <= blick);
}

/** The ends are held. "cubic" is a Catmull-Rom spline whose slopes allow for uneven spacing. */
export function interpolate(points: readonly number[], mode: string, blick: number): number {
  const last = points.length / 2 - 1;
  const i = pointsUpTo(points, blick) - 1;
  const x = (k: number): number => points[2 * k]!;
  const y = (k: number): number => points[2 * k + 1]!;
  if (i < 0 || i === last || x(i) === blick) return y(Math.max(0, i));
  const width = x(i + 1) - x(i);
  const t = (blick - x(i)) / width;
  const rise = y(i + 1) - y(i);
  if (mode === 'linear') return y(i) + rise * t;
  if (mode === 'cosine') return y(i) + (rise * (1 - Math.cos(Math.PI * t))) / 2;
  const slope = (k: number): number => {
    const [before, after] = [Math.max(0, k - 1), Math.min(last, k + 1)];
    return (width * (y(after) - y(before))) / (x(after) - x(before));
  };
  const [from, to] = [slope(i), slope(i + 1)];
  return y(i) + t * (from + t * (3 * rise - 2 * from - to + t * (from + to - 2 * rise)));
}

export function modeOf({ mode = '' }: AutomationData): 'linear' | 'cosine' | 'cubic' {
  const name = mode.toLowerCase();
  return name === 'linear' || name === 'cosine' ? name : 'cubic';
}

/** A group's parameter as it sounds: within its range, and at its default where it has no points. */
export function parameterCurve(group: GroupData, type: string): (blick: number) => number {
  const { range, defaultValue } = definitionOf(type)!;
  const data = group.parameters?.[type] as AutomationData | undefined;
  if (!data?.points.length) return () => defaultValue;
  const mode = modeOf(data);
  return (blick) => Math.min(range[1], Math.max(range[0], interpolate(data.points, mode, blick)));
}

/** The points that a line needs to stay within `threshold` of them all (Douglas & Peucker 1973). */
export function simplified(pairs: [number, number][], threshold: number): [number, number][] {
  const kept = new Set([0, pairs.length - 1]);
  const spans: [number, number][] = pairs.length > 2 ? [[0, pairs.length - 1]] : [];
  for (const [first, last] of spans) {
    const [[x0, y0], [x1, y1]] = [pairs[first]!, pairs[last]!];
    let [farthest, distance] = [-1, threshold];
    for (let i = first + 1; i < last; i++) {
      const [x, y] = pairs[i]!;
      const off = Math.abs(y - y0 - ((y1 - y0) * (x - x0)) / (x1 - x0));
      if (off > distance) [farthest, distance] = [i, off];
    }
    if (farthest < 0) continue;
    kept.add(farthest);
    spans.push([first, farthest], [farthest, last]);
  }
  return pairs.filter((_, i) => kept.has(i));
}
