import type { AnalysisSettings, Film, FrameOutline, Point } from '@rima/contracts';
import { clamp } from '../player/cycles';
import { Mask } from './mask';

type Line = [number, number, number, number];

/** What the settings become if the pointer is let go at a point. */
export type Edit = (to: Point) => AnalysisSettings;

export interface Scene {
  readonly film: Film;
  readonly frame: number;
  readonly outline?: FrameOutline;
  readonly settings: AnalysisSettings;
}

const GRIP_PIXELS = 16;

export function midlineOf({
  frame,
  outline,
  settings: { midline },
}: Scene): Readonly<Line> | undefined {
  return (midline?.frame === frame ? midline.line : outline?.midline) ?? undefined;
}

export function runsOf({ frame, settings }: Scene): readonly number[] | undefined {
  return settings.painted?.find((painted) => painted.frame === frame)?.runs;
}

/** Moves an end, or else the whole line. Where there is none, it draws one from the posterior end. */
export function moveMidline(scene: Scene, from: Point, pixel: number): Edit {
  const known = midlineOf(scene);
  const line = known ?? [from.x, from.y, from.x, from.y];
  const distances = [0, 2].map((i) => Math.hypot(line[i]! - from.x, line[i + 1]! - from.y));
  const nearest = Math.min(...distances);
  const end = !known ? 1 : nearest < GRIP_PIXELS * pixel ? distances.indexOf(nearest) : undefined;
  return (to) => {
    const shift = [to.x - from.x, to.y - from.y];
    const moved = line.map((value, i) =>
      Number((value + (end === undefined || end === i >> 1 ? shift[i % 2]! : 0)).toFixed(2)),
    );
    return { midline: { frame: scene.frame, line: moved as Line } };
  };
}

export function drawRegion({ film }: Scene, from: Point): Edit {
  const span = (a: number, b: number, most: number): number[] =>
    [a, b].map((value) => clamp(Math.round(value), 0, most)).sort((p, q) => p - q);
  return (to) => {
    const [[x = 0, right = 0], [y = 0, bottom = 0]] = [
      span(from.x, to.x, film.width),
      span(from.y, to.y, film.height),
    ];
    return {
      roi: right > x && bottom > y ? { x, y, width: right - x, height: bottom - y } : undefined,
    };
  };
}

export function withRuns(
  { frame, settings: { painted = [] } }: Scene,
  runs: number[],
): AnalysisSettings {
  return {
    painted: [...painted.filter((other) => other.frame !== frame), { frame, runs }].sort(
      (a, b) => a.frame - b.frame,
    ),
  };
}

export function paint(scene: Scene, from: Point, radius: number, value: 0 | 1): Edit {
  const runs = runsOf(scene);
  const mask = runs
    ? new Mask(scene.film, runs)
    : Mask.within(scene.film, scene.outline?.polygons ?? []);
  let last = from;
  return (to) => {
    mask.stroke(last, to, radius, value);
    last = to;
    return withRuns(scene, mask.runs());
  };
}
