import { join } from 'node:path';
import { paintedFileNames, type PaintedFrame } from '@rima/contracts';
import { readFrames, release, writePng, type VideoInfo } from '@rima/media';
import { rasterizeMask } from '@rima/segmentation';
import { paintedMask } from '../painted.js';

/**
 * Writes each painted frame and its mask at the video's size, for training; returns their names.
 *
 * @param kept Pictures that the caller has already. With all of them, nothing is decoded.
 */
export async function writePaintedFrames(
  video: VideoInfo,
  painted: readonly PaintedFrame[],
  folder: string,
  kept: readonly string[],
): Promise<string[]> {
  const names: string[] = [];
  const write: typeof writePng = (name, picture) => {
    names.push(name);
    return writePng(join(folder, name), picture);
  };
  for (const one of painted) {
    const mask = rasterizeMask(paintedMask(one, video.width), video);
    await write(paintedFileNames(one.frame).mask, mask);
  }
  const missing = painted
    .map(({ frame }) => frame)
    .filter((frame) => !kept.includes(paintedFileNames(frame).picture));
  if (missing.length === 0) return names;
  const frames = { start: Math.min(...missing), end: Math.max(...missing) + 1 };
  let frame = frames.start;
  for await (const picture of readFrames(video, { frames })) {
    if (missing.includes(frame)) await write(paintedFileNames(frame).picture, picture);
    else release(picture.data);
    frame++;
  }
  return names;
}
