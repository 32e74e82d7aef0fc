import type { FrameRange, GreyImage, SoftMask } from '@rima/contracts';
import { clamp, median, quantile } from '@rima/signal';
import { inBlocks, type Block } from './blocks.js';

import { mend } from './mend.js';
import type { Network } from './runtime/network.js';
import type { Pose } from './pose.js';
import { readAhead } from './read-ahead.js';
import { Tracker, type TrackedBlock } from './tracker.js';
import { judgeViews, type View } from './views.js';

const LIGHT_POINTS = 32;

/** What was seen in a short run of frames. */
export interface Stretch extends FrameRange {
  /** Where the glottis opens; null where it does not. */
  readonly pose: Pose | null;
  /** With no pose: true for a closed glottis, false for a scope that points elsewhere. */
  readonly inView: boolean;
  readonly afterJump: boolean;
  /** Around the glottis, or in the whole picture where there is none; from 0 to 1. */
  readonly light: { readonly bright: number; readonly saturatedShare: number };
}

export interface Segmentation {
  readonly masks: SoftMask[];
  readonly stretches: Stretch[];
}

/** The frame's pixels in the box that the glottis would fill if it were as wide as it is long. */
function greysAround({ data, width, height }: GreyImage, { x, y, length }: Pose): Float32Array {
  const places = (centre: number, side: number): number[] =>
    Array.from({ length: LIGHT_POINTS }, (_, step) =>
      clamp(Math.floor(centre + length * ((step + 0.5) / LIGHT_POINTS - 0.5)), 0, side - 1),
    );
  const [columns, rows] = [places(x, width), places(y, height)];
  return new Float32Array(LIGHT_POINTS ** 2).map(
    (_, i) => data[width * rows[Math.floor(i / LIGHT_POINTS)]! + columns[i % LIGHT_POINTS]!]!,
  );
}

function lightOf({ frames, thumbnail }: Block, pose: Pose | null): Stretch['light'] {
  const values = (pose ? greysAround(frames[0]!, pose) : thumbnail).map((grey) => grey / 255);
  const saturated = values.reduce((count, value) => count + Number(value > 0.95), 0);
  return { bright: quantile(values, 0.9), saturatedShare: saturated / values.length };
}

/** The area of the widest slit that the network may miss: a pixel or so, or a hundredth of the length. */
export function unseenArea({ stretches }: Segmentation): number {
  const lengths = stretches.flatMap(({ pose }) => pose?.length ?? []);
  const length = lengths.length > 0 ? median(lengths) : 0;
  return Math.round(length * Math.max(1.25, length / 100));
}

/**
 * A mask for every frame. No more than three blocks of frames are held at a time, and reading
 * starts while the network is still loading.
 *
 * @param onSpent Gets each frame once nothing will read it again.
 */
export async function segmentVideo(
  network: Network | Promise<Network>,
  frames: AsyncIterable<GreyImage> | Iterable<GreyImage>,
  onProgress?: (framesDone: number) => void,
  onSpent?: (frame: GreyImage) => void,
): Promise<Segmentation> {
  let tracker: Tracker | undefined;
  const views: (View & Pick<Stretch, 'afterJump' | 'light'>)[] = [];
  const record = (block: Block, tracked: TrackedBlock): void => {
    const { afterJump, thumbnail } = block;
    views.push({ ...tracked, afterJump, thumbnail, light: lightOf(block, tracked.pose) });
    for (const frame of block.frames) onSpent?.(frame);
  };

  let previous: { block: Block; tracked: TrackedBlock } | undefined;
  let done = 0;
  for await (const block of readAhead(inBlocks(frames), (next) =>
    tracker?.anticipate(next.frames),
  )) {
    tracker ??= new Tracker(await network);
    let tracked = await tracker.follow(block.frames, block.afterJump);
    if (previous) {
      const before = { frames: previous.block.frames, tracked: previous.tracked };
      const mended = await mend(tracker, before, { frames: block.frames, tracked });
      record(previous.block, mended[0]);
      tracked = mended[1];
    }
    previous = { block, tracked };
    onProgress?.((done += block.frames.length));
  }

  if (previous) record(previous.block, previous.tracked);

  const masks: SoftMask[] = [];
  const stretches = judgeViews(views).map(({ pose, inView, afterJump, light, masks: own }) => {
    return { start: masks.length, end: masks.push(...own), pose, inView, afterJump, light };
  });
  return { masks, stretches };
}
