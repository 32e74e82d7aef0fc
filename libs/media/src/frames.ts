import type { Box, FrameRange, GreyImage } from '@rima/contracts';
import { renderer } from './camera/grey.js';
import { readCamera } from './camera/read.js';
import { decodeDeep, decodeFrames, rangeFilter } from './decoder.js';
import type { Raster } from './pictures.js';
import type { VideoInfo } from './probe.js';
import { release } from './release.js';

export interface FrameSelection {
  readonly frames?: FrameRange;
  readonly region?: Box;
  readonly signal?: AbortSignal;
}

/** The same greys as `format=gray` gives, for a quarter of its work. */
const STRETCH_LUMA = "extractplanes=y,lut=c0='clip(floor((val-16)*255/219+0.5),0,255)'";

/** Straight from a palette, ffmpeg goes through a narrower range, and loses greys. */
function greyFilter({ limitedLuma, hasPalette }: VideoInfo): string {
  return limitedLuma ? STRETCH_LUMA : `${hasPalette ? 'format=rgb24,' : ''}format=gray`;
}

/** For a video that has `levels`: one whose samples Rima itself brings to eight bits. */
export async function* renderFrames(
  video: VideoInfo,
  { frames = { start: 0, end: video.frames }, region, signal }: FrameSelection,
  colour = false,
): AsyncGenerator<Raster> {
  const { camera, deep, levels } = video;
  const render = renderer(levels!, { mosaic: camera?.mosaic, region, colour });
  const source = camera ? readCamera(camera, frames) : decodeDeep(video, deep!, { frames, signal });
  for await (const samples of source) {
    signal?.throwIfAborted();
    const picture = render(samples);
    release(samples.data);
    yield picture;
  }
}

/** Every frame of the selection once, in order, as grey. Throws if one is missing or damaged. */
export async function* readFrames(
  video: VideoInfo,
  selection: FrameSelection = {},
): AsyncGenerator<GreyImage> {
  if (video.levels) return yield* renderFrames(video, selection);
  const { frames = { start: 0, end: video.frames }, region, signal } = selection;
  const { width, height } = region ?? video;
  const crop = region ? `,crop=${width}:${height}:${region.x}:${region.y}` : '';
  const filters = `${rangeFilter(frames)},${greyFilter(video)}${crop}`;
  const wanted = frames.end - frames.start;
  for await (const data of decodeFrames(video, {
    filters,
    wanted,
    frameBytes: width * height,
    signal,
  })) {
    yield { width, height, data };
  }
}
