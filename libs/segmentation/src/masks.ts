import {
  applyAffine,
  cornersOf,
  invertAffine,
  type GreyImage,
  type Size,
  type SoftMask,
} from '@rima/contracts';
import { valueAt, type Grid } from './grid.js';

export const EMPTY_MASK: SoftMask = {
  width: 0,
  height: 0,
  data: new Uint8Array(),
  toFrame: [1, 0, 0, 1, 0, 0],
};

/** Below this probability a pixel counts as tissue, and as far below one as all glottis. */
const FLOOR = 0.03;
/**
 * A slit under a pixel wide has no pixel above one half, but nor has the shadow between closed
 * folds. As a frame's highest probability falls through this range, its area fades to zero.
 */
const FADE = { from: 0.2, to: 0.05 };

/** Pixels of a grid as runs along its rows: the row, the first column and the end of each. */
export function runsOf(pixels: readonly number[], { width }: Size): Int32Array {
  const runs: number[] = [];
  for (const pixel of Int32Array.from(pixels).sort()) {
    const row = Math.floor(pixel / width);
    const column = pixel % width;
    if (runs.at(-3) === row && runs.at(-1) === column) runs[runs.length - 1] = column + 1;
    else runs.push(row, column, column + 1);
  }
  return Int32Array.from(runs);
}

/** The map's values along the opening's runs, cropped. */
export function cutMask(map: Float32Array, grid: Grid, runs: Int32Array): SoftMask {
  let [left, right, top, bottom, peak] = [grid.width, 0, grid.height, 0, 0];
  for (let run = 0; run < runs.length; run += 3) {
    const y = runs[run]!;
    for (let x = runs[run + 1]!, end = runs[run + 2]!, line = y * grid.width; x < end; x++) {
      const value = map[line + x]!;
      if (value <= FLOOR) continue;
      if (x < left) left = x;
      if (x > right) right = x;
      if (y < top) top = y;
      if (value > peak) peak = value;
      bottom = y;
    }
  }
  if (peak <= FADE.to) return EMPTY_MASK;
  const full = 255 * Math.min(1, (peak - FADE.to) / (FADE.from - FADE.to));
  const gain = full / (1 - 2 * FLOOR);
  const [width, height] = [right - left + 1, bottom - top + 1];
  const data = new Uint8Array(width * height);
  for (let run = 0; run < runs.length; run += 3) {
    const y = runs[run]!;
    for (let x = runs[run + 1]!, end = runs[run + 2]!, line = y * grid.width; x < end; x++) {
      const level = (map[line + x]! - FLOOR) * gain;
      if (level > 0) data[(y - top) * width + x - left] = (level < full ? level : full) + 0.5;
    }
  }
  const [a, b, c, d] = grid.toFrame;
  const corner = applyAffine(grid.toFrame, { x: left, y: top });
  return { width, height, data, toFrame: [a, b, c, d, corner.x, corner.y] };
}

/** The IoU to expect if the mask's values are the true chances; null for a closed glottis. */
export function maskConfidence({ data }: SoftMask): number | null {
  let [overlap, union] = [0, 0];
  for (let i = 0; i < data.length; i++) {
    const value = data[i]!;
    if (value > 127) overlap += value;
    union += value > 127 ? 255 : value;
  }
  return union > 0 ? overlap / union : null;
}

/** The mask at the frame's size: 255 where it is over one half, else 0. */
export function rasterizeMask(mask: SoftMask | null, { width, height }: Size): GreyImage {
  const data = new Uint8Array(width * height);
  if (!mask) return { width, height, data };
  const corners = cornersOf(mask, 1);
  const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
  const [left, right] = [
    Math.max(0, Math.floor(Math.min(...xs))),
    Math.min(width, Math.max(...xs)),
  ];
  const [top, bottom] = [
    Math.max(0, Math.floor(Math.min(...ys))),
    Math.min(height, Math.max(...ys)),
  ];
  const toMask = invertAffine(mask.toFrame);
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      const { x, y } = applyAffine(toMask, { x: column + 0.5, y: row + 0.5 });
      if (valueAt(mask, x, y) > 127.5) data[row * width + column] = 255;
    }
  }
  return { width, height, data };
}
