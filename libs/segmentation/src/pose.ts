import type { Point } from '@rima/contracts';
import { mean } from '@rima/signal';
import { networkSide, pixelSize, type Grid } from './grid.js';

/** The box around an opening, turned to its long axis, in frame pixels. */
export interface Pose extends Point {
  readonly length: number;
  readonly width: number;
  /** Radians by which the long axis leans from the vertical, lower end to the right. */
  readonly tilt: number;
}

/** The glottis's length on the network's grid, and the grid's least size. */
export const REGION = { glottisLength: 76, width: 48, height: 112 } as const;

/** A point's distance from the pose's centre, across and along its axis. */
export function offsetFrom(pose: Pose, { x, y }: Point): { across: number; along: number } {
  const [sin, cos] = [Math.sin(pose.tilt), Math.cos(pose.tilt)];
  return {
    across: (x - pose.x) * cos - (y - pose.y) * sin,
    along: (x - pose.x) * sin + (y - pose.y) * cos,
  };
}

export function poseOf(pixels: readonly number[], grid: Grid): Pose {
  const [a, b, c, d, e, f] = grid.toFrame;
  const count = pixels.length;
  const [xs, ys] = [new Float64Array(count), new Float64Array(count)];
  for (let i = 0; i < count; i++) {
    const column = (pixels[i]! % grid.width) + 0.5;
    const row = Math.floor(pixels[i]! / grid.width) + 0.5;
    xs[i] = a * column + c * row + e;
    ys[i] = b * column + d * row + f;
  }
  const [x, y] = [mean(xs), mean(ys)];
  let [stretch, shear] = [0, 0];
  for (let i = 0; i < count; i++) {
    stretch += (ys[i]! - y) ** 2 - (xs[i]! - x) ** 2;
    shear += 2 * (xs[i]! - x) * (ys[i]! - y);
  }
  const tilt = Math.atan2(shear / count, stretch / count) / 2;
  const [sin, cos] = [Math.sin(tilt), Math.cos(tilt)];
  const extent = (towardsX: number, towardsY: number): { middle: number; size: number } => {
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < count; i++) {
      const offset = (xs[i]! - x) * towardsX + (ys[i]! - y) * towardsY;
      low = Math.min(low, offset);
      high = Math.max(high, offset);
    }
    return { middle: (low + high) / 2, size: high - low + pixelSize(grid) };
  };
  const [across, along] = [extent(cos, -sin), extent(sin, cos)];
  return {
    x: x + across.middle * cos + along.middle * sin,
    y: y - across.middle * sin + along.middle * cos,
    length: along.size,
    width: across.size,
    tilt,
  };
}

/** An upright grid around the pose, with room for it to open and move. */
export function regionAround(pose: Pose, scale: number): Grid {
  const width = Math.max(REGION.width, networkSide(pose.width * scale + 24));
  const height = Math.max(REGION.height, networkSide(pose.length * scale + 28));
  // A round opening has no axis to speak of.
  const tilt = pose.length > 1.4 * pose.width ? pose.tilt : 0;
  const [sin, cos] = [Math.sin(tilt) / scale, Math.cos(tilt) / scale];
  const x = pose.x - (cos * width + sin * height) / 2;
  const y = pose.y - (cos * height - sin * width) / 2;
  return { width, height, toFrame: [cos, -sin, sin, cos, x, y] };
}
