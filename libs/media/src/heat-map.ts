import type { Size } from '@rima/contracts';
import { clamp } from '@rima/signal';
import type { Raster } from './pictures.js';

/** From black through red to pale yellow, rising evenly in lightness. */
const HEAT = [
  [0, 0, 8],
  [80, 18, 110],
  [185, 55, 85],
  [248, 140, 15],
  [252, 252, 190],
] as const;

/** A picture of values from 0 to 1; grey where there is none. */
export function heatMap(
  { width, height }: Size,
  valueAt: (x: number, y: number) => number,
): Raster {
  const data = new Uint8Array(3 * width * height).fill(128);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const place =
      clamp(valueAt(pixel % width, Math.floor(pixel / width)), 0, 1) * (HEAT.length - 1);
    if (Number.isNaN(place)) continue;
    const stop = Math.min(Math.floor(place), HEAT.length - 2);
    for (let channel = 0; channel < 3; channel++) {
      const from = HEAT[stop]![channel]!;
      data[3 * pixel + channel] = from + (HEAT[stop + 1]![channel]! - from) * (place - stop);
    }
  }
  return { width, height, data };
}
