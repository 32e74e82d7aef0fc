import type { GreyImage, Midline } from '@rima/contracts';
import { clamp } from '@rima/signal';
import { fromAxes, midlineAxes } from './axes.js';

/**
 * Grey values along a line across the glottis, from the patient's right to the patient's left:
 * as on a screen with the posterior end at the top. Beyond the picture they are 0.
 *
 * @param position 0 at the posterior end of the midline, 1 at the anterior end.
 */
export function kymogramRow(
  { width, height, data }: GreyImage,
  midline: Midline,
  position: number,
  samples: number,
  halfWidthPx: number,
): Uint8Array {
  const axes = midlineAxes(midline);
  const centre = fromAxes(axes, position * axes.length, 0);
  const step = fromAxes({ ...axes, origin: { x: 0, y: 0 } }, 0, (2 * halfWidthPx) / samples);
  const values = new Uint8Array(samples);
  for (let sample = 0; sample < samples; sample++) {
    const across = sample - (samples - 1) / 2;
    const pointX = centre.x + across * step.x;
    const pointY = centre.y + across * step.y;
    if (!(pointX >= 0 && pointY >= 0 && pointX <= width && pointY <= height)) continue;
    const x = clamp(pointX - 0.5, 0, width - 1);
    const y = clamp(pointY - 0.5, 0, height - 1);
    const right = x - (x | 0);
    const down = y - (y | 0);
    const at = (y | 0) * width + (x | 0);
    const beside = right > 0 ? 1 : 0;
    const below = down > 0 ? at + width : at;
    const upper = data[at]! * (1 - right) + data[at + beside]! * right;
    const lower = data[below]! * (1 - right) + data[below + beside]! * right;
    values[sample] = upper * (1 - down) + lower * down + 0.5;
  }
  return values;
}
