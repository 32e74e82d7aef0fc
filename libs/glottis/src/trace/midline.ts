import type { FrameRange, Midline, Point, SoftMask } from '@rima/contracts';
import { LeastSquares } from '../least-squares.js';
import { fromAxes, sliceMask, toAxes, type Axes } from './axes.js';
import { longAxis, type Moments } from './moments.js';

/** Narrower slices, in the mask's own pixels, say nothing of where the glottis lies. */
const NARROWEST = 0.4;
/** A rounder opening has no axis of its own. */
export const LEAST_ELONGATION = 1.25;
/** How firmly the folds are taken for equal, where the widths hardly tell. */
const SYMMETRY_PRIOR = 0.01;

export interface OpenFrame extends Moments {
  readonly frame: number;
  readonly mask: SoftMask;
}

/** One frame's slices: their means, and their sums of products about those means. */
interface Outline {
  readonly frame: number;
  readonly area: number;
  readonly weight: number;
  readonly middle: Point;
  readonly width: number;
  readonly products: Readonly<Record<'xx' | 'xy' | 'yy' | 'xw' | 'yw' | 'ww', number>>;
  readonly ends: readonly [Point, Point];
}

/** The long axis of these frames, in the sense nearer to `anterior`. */
export function commonAxis(
  frames: readonly Moments[],
  anterior: Point,
): { direction: Point; elongation: number } {
  const pooled = { xx: 0, xy: 0, yy: 0 };
  for (const { xx, xy, yy } of frames) {
    pooled.xx += xx;
    pooled.xy += xy;
    pooled.yy += yy;
  }
  const { direction, elongation } = longAxis(pooled);
  if (elongation < LEAST_ELONGATION) return { direction: anterior, elongation };
  const sense = direction.x * anterior.x + direction.y * anterior.y < 0 ? -1 : 1;
  return { direction: { x: sense * direction.x, y: sense * direction.y }, elongation };
}

function outlineOf({ frame, mask, area, centre }: OpenFrame, direction: Point): Outline | null {
  const axes = { origin: centre, direction };
  const { first, step, width, moment } = sliceMask(mask, axes);
  let [total, sx, sy, sw, xx, xy, yy, xw, yw, ww] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  let [from, to] = [Infinity, -Infinity];
  for (let slice = 0; slice < width.length; slice++) {
    const w = width[slice]!;
    if (w < NARROWEST * step) continue;
    const along = first + slice * step;
    const across = moment[slice]! / w;
    const x = along * direction.x + across * direction.y;
    const y = along * direction.y - across * direction.x;
    from = Math.min(from, along - step / 2);
    to = along + step / 2;
    total++;
    sx += x;
    sy += y;
    sw += w;
    xx += x * x;
    xy += x * y;
    yy += y * y;
    xw += x * w;
    yw += y * w;
    ww += w * w;
  }
  if (total === 0) return null;
  const about = (product: number, a: number, b: number): number =>
    step * (product - (a * b) / total);
  return {
    frame,
    area,
    weight: total * step,
    middle: { x: centre.x + sx / total, y: centre.y + sy / total },
    width: sw / total,
    products: {
      xx: about(xx, sx, sx),
      xy: about(xy, sx, sy),
      yy: about(yy, sy, sy),
      xw: about(xw, sx, sw),
      yw: about(yw, sy, sw),
      ww: about(ww, sw, sw),
    },
    ends: [fromAxes(axes, from, 0), fromAxes(axes, to, 0)],
  };
}

/**
 * The middle of a slice lies off the midline by a share of its width, towards the stronger fold.
 * So the fit has a term for the width, and the midline is where a slice of no width would lie.
 */
function fitMidline(
  outlines: readonly Outline[],
  direction: Point,
  frame: number,
  reach: number,
): Midline {
  const axes: Axes = { origin: outlines[0]!.middle, direction };
  const { x, y } = direction;
  const fit = new LeastSquares(4);
  let [total, widths, widest, from, to] = [0, 0, 0, 0, 0];
  for (const outline of outlines) {
    const time = (outline.frame - frame) / reach;
    const nearness = Math.max(1e-3, 1 - Math.abs(time));
    const { along, across } = toAxes(axes, outline.middle);
    fit.add([1, along, outline.width, time], across, nearness * outline.weight);
    const { xx, xy, yy, xw, yw, ww } = outline.products;
    fit.matrix[5]! += nearness * (x * x * xx + 2 * x * y * xy + y * y * yy);
    fit.matrix[9]! += nearness * (x * xw + y * yw);
    fit.matrix[10]! += nearness * ww;
    fit.right[1]! += nearness * (x * y * (xx - yy) + (y * y - x * x) * xy);
    fit.right[2]! += nearness * (y * xw - x * yw);
    total += nearness * outline.weight;
    widths += nearness * outline.weight * outline.width ** 2;

    const fullness = nearness * outline.area ** 4;
    widest += fullness;
    from += fullness * toAxes(axes, outline.ends[0]).along;
    to += fullness * toAxes(axes, outline.ends[1]).along;
  }
  fit.pull(1, total);
  fit.pull(2, SYMMETRY_PRIOR * widths);
  fit.pull(3, 0.003 * total);
  const [offset, slope] = fit.solve();
  const end = (along: number): Point => fromAxes(axes, along, offset! + slope! * along);
  return { posterior: end(from / widest), anterior: end(to / widest) };
}

function between(a: Midline, b: Midline, share: number): Midline {
  const mix = (p: Point, q: Point): Point => ({
    x: p.x + (q.x - p.x) * share,
    y: p.y + (q.y - p.y) * share,
  });
  return { posterior: mix(a.posterior, b.posterior), anterior: mix(a.anterior, b.anterior) };
}

/** The items within `reach` frames of a frame; the frames asked for must not go back. */
export function windowsOf<T extends { frame: number }>(
  items: readonly T[],
  reach: number,
): (frame: number) => T[] {
  let [first, end] = [0, 0];
  return (frame) => {
    while (first < items.length && items[first]!.frame <= frame - reach) first++;
    while (end < items.length && items[end]!.frame < frame + reach) end++;
    return items.slice(first, end);
  };
}

/**
 * A midline for each frame of a shot, fitted to the openings within `reach` frames, and carried
 * over the frames in which the glottis is closed. Null if nothing in the shot opens.
 */
export function followMidline(
  open: readonly OpenFrame[],
  shot: FrameRange,
  anterior: Point,
  reach: number,
): Midline[] | null {
  const directions = new Map<number, Point>();
  const openNear = windowsOf(open, reach);
  const outlines: Outline[] = [];
  let [direction, nextKnot] = [anterior, -Infinity];
  for (const frame of open) {
    if (frame.frame >= nextKnot || frame === open.at(-1)) {
      direction = commonAxis(openNear(frame.frame), anterior).direction;
      directions.set(frame.frame, direction);
      nextKnot = frame.frame + reach / 4;
    }
    const outline = outlineOf(frame, direction);
    if (outline) outlines.push(outline);
  }

  const outlinesNear = windowsOf(outlines, reach);
  const knots = [...directions].flatMap(([frame, axis]) => {
    const near = outlinesNear(frame);
    return near.length > 0 ? [{ frame, midline: fitMidline(near, axis, frame, reach) }] : [];
  });
  if (knots.length === 0) return null;
  let knot = 0;
  return Array.from({ length: shot.end - shot.start }, (_, i) => {
    const frame = shot.start + i;
    while (knots[knot + 1] && knots[knot + 1]!.frame <= frame) knot++;
    const [before, after] = [knots[knot]!, knots[knot + 1]];
    if (!after || frame <= before.frame) return before.midline;
    return between(
      before.midline,
      after.midline,
      (frame - before.frame) / (after.frame - before.frame),
    );
  });
}
