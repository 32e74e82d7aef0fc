import type { FrameRange, Midline, Point } from '@rima/contracts';
import { fromAxes, midlineAxes, toAxes, type Axes } from './axes.js';
import { windowsOf, type OpenFrame } from './midline.js';

/** A line as a person drew it in one frame. */
export interface DrawnMidline extends Midline {
  readonly frame: number;
}

/** From the line's middle, which stays in place as the opening grows. */
export function axesOn(midline: Midline): Axes {
  const axes = midlineAxes(midline);
  return { origin: fromAxes(axes, axes.length / 2, 0), direction: axes.direction };
}

/** For an opening without an axis: its centre, averaged within `reach` frames. Null if nothing opens. */
export function followCentre(
  open: readonly OpenFrame[],
  shot: FrameRange,
  direction: Point,
  reach: number,
): Axes[] | null {
  if (open.length === 0) return null;
  const openNear = windowsOf(open, reach);
  let origin = open[0]!.centre;
  return Array.from({ length: shot.end - shot.start }, (_, i) => {
    let [total, x, y] = [0, 0, 0];
    for (const { frame, area, centre } of openNear(shot.start + i)) {
      const weight = area * (reach - Math.abs(frame - shot.start - i));
      total += weight;
      x += weight * centre.x;
      y += weight * centre.y;
    }
    if (total > 0) origin = { x: x / total, y: y / total };
    return { origin, direction };
  });
}

/** The frame nearest to this one that has a place. At least one must have. */
export function nearestPlaced(places: readonly (Axes | null)[], frame: number): number {
  const before = places.findLastIndex((place, i) => place && i <= frame);
  const after = places.findIndex((place, i) => place && i >= frame);
  return before < 0 || (after >= 0 && after - frame < frame - before) ? after : before;
}

/** The line in every frame, as it lies against the glottis's place in its own. */
export function carryMidline(
  line: DrawnMidline,
  places: readonly (Axes | null)[],
): (Midline | null)[] {
  const posterior = toAxes(places[line.frame]!, line.posterior);
  const anterior = toAxes(places[line.frame]!, line.anterior);
  return places.map(
    (place) =>
      place && {
        posterior: fromAxes(place, posterior.along, posterior.across),
        anterior: fromAxes(place, anterior.along, anterior.across),
      },
  );
}
