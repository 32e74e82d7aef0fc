import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Box, FrameOutline } from '@rima/contracts';
import { clamp, quantile } from '@rima/signal';
import type { Footage } from '../analysis.js';
import { outlineOf } from '../output/outlines.js';
import { rounded } from './numbers.js';

export const FRAMES_PER_OUTLINE_FILE = 250;
/** The share of open frames that may reach past each side of the box. */
const STRAY_SHARE = 0.01;

function outlineAt({ masks, sides }: Footage, index: number): FrameOutline {
  const line = sides?.midlines[index];
  return {
    polygons: outlineOf(masks[index] ?? null),
    midline: line
      ? [
          rounded(line.posterior.x, 2),
          rounded(line.posterior.y, 2),
          rounded(line.anterior.x, 2),
          rounded(line.anterior.y, 2),
        ]
      : null,
  };
}

/** The least x and y, then the greatest. */
function boundsOf({ polygons }: FrameOutline): number[] {
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  for (const polygon of polygons) {
    polygon.forEach((value, i) => {
      bounds[i % 2] = Math.min(bounds[i % 2]!, value);
      bounds[2 + (i % 2)] = Math.max(bounds[2 + (i % 2)]!, value);
    });
  }
  return bounds;
}

export async function writeOutlines(
  footage: Footage,
  folder: string,
): Promise<{ names: string[]; glottisBox: Box | null }> {
  const { masks, video } = footage;
  const names: string[] = [];
  const bounds: number[][] = [];
  for (let start = 0; start < masks.length; start += FRAMES_PER_OUTLINE_FILE) {
    const length = Math.min(FRAMES_PER_OUTLINE_FILE, masks.length - start);
    const outlines = Array.from({ length }, (_, i) => outlineAt(footage, start + i));
    bounds.push(...outlines.filter(({ polygons }) => polygons.length > 0).map(boundsOf));
    names.push(`outlines-${start / FRAMES_PER_OUTLINE_FILE}.json`);
    await writeFile(join(folder, names.at(-1)!), JSON.stringify(outlines));
  }
  if (bounds.length === 0) return { names, glottisBox: null };
  const side = (i: number, share: number): number =>
    clamp(
      quantile(
        bounds.map((box) => box[i]!),
        share,
      ),
      0,
      i % 2 ? video.height : video.width,
    );
  const [x, y] = [Math.floor(side(0, STRAY_SHARE)), Math.floor(side(1, STRAY_SHARE))];
  const [right, bottom] = [side(2, 1 - STRAY_SHARE), side(3, 1 - STRAY_SHARE)];
  return {
    names,
    glottisBox: { x, y, width: Math.ceil(right - x), height: Math.ceil(bottom - y) },
  };
}
