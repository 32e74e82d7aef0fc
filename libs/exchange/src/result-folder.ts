import { join } from 'node:path';
import { InputError, rangeWithin, resultSchema } from '@rima/contracts';
import type { Box, FrameRange, Result, Size, SoftMask } from '@rima/contracts';
import { applyAffine, cornersOf, invertAffine } from '@rima/contracts';
import { readText, requireFile } from '@rima/media';
import { openMaskFile, valueAt } from '@rima/segmentation';

const MOST_STEPS = 8;

/** Some frames' masks. Null where the glottis is out of view. */
export interface Masks extends Size {
  readonly frames: FrameRange;
  readonly masks: readonly (SoftMask | null)[];
}

export async function readResult(folder: string): Promise<Result> {
  const path = join(folder, 'result.json');
  const text = await readText(path, 'result');
  try {
    return resultSchema.parse(JSON.parse(text));
  } catch {
    throw new InputError(`This is not a result that this version of Rima can read: ${path}`);
  }
}

export async function readMasks(path: string, wanted?: FrameRange): Promise<Masks> {
  await requireFile(path, 'mask');
  const file = await openMaskFile(path);
  try {
    const all = { start: file.firstFrame, end: file.firstFrame + file.frames };
    const frames = rangeWithin('frame range', wanted ?? all, all);
    const masks = [];
    for (let frame = frames.start; frame < frames.end; frame++) masks.push(await file.read(frame));
    return { width: file.width, height: file.height, frames, masks };
  } finally {
    await file.close();
  }
}

/** The part of the frame outside which the masks are zero; null if they all are. */
export function boxOf(masks: readonly (SoftMask | null)[], frame: Size): Box | null {
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  for (const { x, y } of masks.flatMap((mask) => (mask?.width ? cornersOf(mask, 1) : []))) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
  }
  const [x, y] = [Math.max(0, Math.floor(left)), Math.max(0, Math.floor(top))];
  const width = Math.min(frame.width, Math.ceil(right)) - x;
  const height = Math.min(frame.height, Math.ceil(bottom)) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : null;
}

/** The mask on the frame's own pixels within a box, from 0 to 255. */
export function sampleMask(mask: SoftMask | null, box: Box): Float32Array {
  const values = new Float32Array(box.width * box.height);
  const own = boxOf([mask], { width: box.x + box.width, height: box.y + box.height });
  if (!mask || !own) return values;
  const toMask = invertAffine(mask.toFrame);
  // One sample of a finer grid would alias, and add shimmer to the areas.
  const fineness = Math.max(Math.hypot(toMask[0], toMask[1]), Math.hypot(toMask[2], toMask[3]));
  const steps = fineness > 1.001 ? Math.min(MOST_STEPS, Math.ceil(2 * fineness)) : 1;
  for (
    let row = Math.max(0, own.y - box.y) * steps;
    row < (own.y + own.height - box.y) * steps;
    row++
  ) {
    for (
      let column = Math.max(0, own.x - box.x) * steps;
      column < (own.x + own.width - box.x) * steps;
      column++
    ) {
      const point = { x: box.x + (column + 0.5) / steps, y: box.y + (row + 0.5) / steps };
      const { x, y } = applyAffine(toMask, point);
      const i = Math.floor(row / steps) * box.width + Math.floor(column / steps);
      values[i] = Math.min(255, values[i]! + valueAt(mask, x, y) / steps ** 2);
    }
  }
  return values;
}
