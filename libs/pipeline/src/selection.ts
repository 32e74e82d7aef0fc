import { InputError, type Box, type FrameRange, type SoftMask } from '@rima/contracts';
import { readFrames, release, type VideoInfo } from '@rima/media';
import {
  segmentVideo,
  type Network,
  type NetworkOptions,
  type Segmentation,
} from '@rima/segmentation';
import type { OnProgress } from './progress.js';

const LEAST_SIDE_PX = 16;

export interface SegmentOptions extends NetworkOptions {
  readonly frames?: FrameRange;
  /** Only this part of the picture is searched. */
  readonly roi?: Box;
  readonly signal?: AbortSignal;
  readonly onProgress?: OnProgress;
}

export interface Selection {
  readonly frames: FrameRange;
  readonly region: Box;
}

/** The range, with an open end closed. */
export function rangeWithin(name: string, range: FrameRange, within: FrameRange): FrameRange {
  const { start } = range;
  const end = range.end === Infinity ? within.end : range.end;
  const isWhole = Number.isInteger(start) && Number.isInteger(end);
  if (isWhole && start >= within.start && start < end && end <= within.end) return { start, end };
  throw new InputError(
    `The ${name} ${start}:${end} must hold a frame and lie within ${within.start}:${within.end}. ` +
      'Frames count from 0, and the end is not included.',
  );
}

export function selectionOf(video: VideoInfo, { frames, roi }: SegmentOptions): Selection {
  const all = { start: 0, end: video.frames };
  const range = rangeWithin('frame range', frames ?? all, all);
  const region = roi ?? { x: 0, y: 0, width: video.width, height: video.height };
  const { x, y, width, height } = region;
  const isWhole = [x, y, width, height].every((value) => Number.isInteger(value) && value >= 0);
  if (!isWhole || x + width > video.width || y + height > video.height) {
    throw new InputError(
      `The region ${x},${y},${width},${height} does not lie within the ${video.width}×${video.height} frame.`,
    );
  }
  if (Math.min(width, height) < LEAST_SIDE_PX) {
    throw new InputError(
      `The ${roi ? 'region' : 'frame'} is ${width}×${height}; each side needs at least ${LEAST_SIDE_PX} pixels.`,
    );
  }
  return { frames: range, region };
}

function shifted(mask: SoftMask, { x, y }: Box): SoftMask {
  const [a, b, c, d, e, f] = mask.toFrame;
  return { ...mask, toFrame: [a, b, c, d, e + x, f + y] };
}

/** Masks and poses are in the whole frame's coordinates; index 0 is the selection's first frame. */
export async function segmentSelection(
  network: Promise<Network>,
  video: VideoInfo,
  { frames, region }: Selection,
  { signal, onProgress }: SegmentOptions,
): Promise<Segmentation> {
  const total = frames.end - frames.start;
  onProgress?.({ stage: 'segmenting', done: 0, total });
  const { masks, stretches } = await segmentVideo(
    network,
    readFrames(video, { frames, region, signal }),
    (done) => onProgress?.({ stage: 'segmenting', done, total }),
    ({ data }) => release(data),
  );
  return {
    masks: region.x || region.y ? masks.map((mask) => shifted(mask, region)) : masks,
    stretches: stretches.map(({ pose, ...stretch }) => ({
      ...stretch,
      pose: pose && { ...pose, x: pose.x + region.x, y: pose.y + region.y },
    })),
  };
}
