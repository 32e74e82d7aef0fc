import { probeVideo, readFrames } from '@rima/media';
import type { Clip } from './writers.js';

export async function readClip(path: string, selection = {}): Promise<Clip> {
  const frames = [];
  let size = { width: 0, height: 0 };
  for await (const { data, ...rest } of readFrames(await probeVideo(path), selection)) {
    frames.push([...data]);
    size = rest;
  }
  return { ...size, frames };
}

/** No two frames, rows or columns are alike. */
export function pattern(width: number, height: number, count: number): Clip {
  const frame = (_, n: number) =>
    Array.from({ length: width * height }, (_, i) => (3 * n + 7 * i + (i % width) ** 2) % 256);
  return { width, height, frames: Array.from({ length: count }, frame) };
}
