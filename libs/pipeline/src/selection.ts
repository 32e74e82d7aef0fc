import { rangeWithin, regionWithin } from '@rima/contracts';
import type { Box, FrameRange, SoftMask } from '@rima/contracts';
import { readFrames, release, type VideoInfo } from '@rima/media';
import {
  segmentVideo,
  type Network,
  type NetworkOptions,
  type Segmentation,
} from '@rima/segmentation';
import type { OnProgress } from './progress.js';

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

export function selectionOf(video: VideoInfo, { frames, roi }: SegmentOptions): Selection {
  const all = { start: 0, end: video.frames };
  return {
    frames: rangeWithin('frame range', frames ?? all, all),
    region: regionWithin(roi, video),
  };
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
