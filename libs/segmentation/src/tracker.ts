import { applyAffine, type GreyImage, type SoftMask } from '@rima/contracts';

import { pixelSize, type Grid } from './grid.js';
import { locate, trackingScale, weightOf } from './locate.js';
import { cutMask, EMPTY_MASK, runsOf } from './masks.js';
import type { Network } from './runtime/network.js';
import { findOpenings, inLine, type Opening } from './opening.js';
import { offsetFrom, regionAround, type Pose } from './pose.js';
import { predict } from './predict.js';

/** The least strength of a new sighting; anything fainter is taken for a shadow. */
const LEAST_STRENGTH = 6;
/** Shares of a block at which it is searched: uneven, so that no F0 hides in the gaps. */
const SEARCH_AT = [0, 0.13, 0.34, 0.63, 0.81, 1];
const EDGE_PIXELS = 4;
const MAX_REFITS = 3;
/** However steady the opening seems, whole frames are searched again after this many blocks. */
const BLOCKS_BETWEEN_SEARCHES = 24;

/** An opening whose area changes by less than this share may be a shadow beside closed folds. */
const STILL = 0.25;

export interface TrackedBlock {
  readonly masks: SoftMask[];
  /** Null where the glottis never opens, or is not there. */
  readonly pose: Pose | null;
  /** The largest area less the smallest, in frame pixels. */
  readonly swingPx: number;
  readonly vibrates: boolean;
}

interface Attempt {
  readonly grid: Grid;
  readonly maps: Float32Array[];
  readonly opening: Opening | undefined;
}

function reachesEdge({ pixels }: Opening, { width, height }: Grid): boolean {
  return pixels.some((pixel) => {
    const x = pixel % width;
    const y = Math.floor(pixel / width);
    return Math.min(x, y, width - 1 - x, height - 1 - y) < EDGE_PIXELS;
  });
}

/** Whether the pose is still well inside the grid, upright, and not too long for it. */
function fits(pose: Pose, grid: Grid): boolean {
  const size = pixelSize(grid);
  const centre = applyAffine(grid.toFrame, { x: grid.width / 2, y: grid.height / 2 });
  const { across, along } = offsetFrom(pose, centre);
  const turned = Math.abs(Math.sin(pose.tilt - Math.atan2(grid.toFrame[2], grid.toFrame[3])));
  return (
    (Math.abs(across) + pose.width / 2) / size < grid.width / 2 - 10 &&
    (Math.abs(along) + pose.length / 2) / size < grid.height / 2 - 10 &&
    (turned < 0.3 || pose.length < 3 * pose.width)
  );
}

/**
 * Follows the glottis from block to block. The region stays still for as long as it can, since
 * each move changes the areas a little, which would read as shimmer.
 */
export class Tracker {
  private grid: Grid | null = null;
  private strength = 0;
  private blocksSinceSearch = 0;
  private readonly begun = new WeakMap<object, { grid: Grid; maps: Promise<Float32Array[]> }>();

  constructor(private readonly network: Network) {}

  /** Starts on frames that are still to come. The work is dropped if the region moves first. */
  anticipate(frames: readonly GreyImage[]): void {
    if (!this.grid) return;
    const maps = predict(this.network, frames, this.grid);
    maps.catch(() => undefined);
    this.begun.set(frames, { grid: this.grid, maps });
  }

  async follow(frames: readonly GreyImage[], afterJump: boolean): Promise<TrackedBlock> {
    const first = this.grid && (await this.segment(frames, this.grid));
    const held = first?.opening?.strength ?? 0;
    let [attempt, tracked] = [first, masksOf(frames, first)];
    const isWeaker = held < Math.max(LEAST_STRENGTH, this.strength / (afterJump ? 1.5 : 3));
    if (isWeaker || !tracked.vibrates || ++this.blocksSinceSearch >= BLOCKS_BETWEEN_SEARCHES) {
      attempt =
        (await this.search(frames, first)) ?? (afterJump && held < LEAST_STRENGTH ? null : first);
      if (attempt !== first) tracked = masksOf(frames, attempt);
    }
    if (attempt?.opening) {
      const { grid, opening } = attempt;
      const stays = opening.strength < LEAST_STRENGTH || fits(opening.pose, grid);
      this.grid = stays ? grid : refit(opening.pose, grid);
      this.strength = opening.strength;
    }
    return tracked;
  }

  /** Segments frames at a place where the glottis was found before or after them. */
  async revisit(frames: readonly GreyImage[], place: Pose): Promise<TrackedBlock> {
    const isHere = this.grid && fits(place, this.grid);
    const grid = isHere ? this.grid! : regionAround(place, trackingScale(place));
    const maps = await predict(this.network, frames, grid);
    const opening = findOpenings(maps, grid).find(({ pose }) => inLine(place, pose));
    return masksOf(frames, { grid, maps, opening });
  }

  /** A better attempt than the one at hand, if whole frames show one. */
  private async search(
    frames: readonly GreyImage[],
    current: Attempt | null,
  ): Promise<Attempt | null> {
    this.blocksSinceSearch = 0;
    const picks = new Set(
      SEARCH_AT.map((share) => frames[Math.round(share * (frames.length - 1))]!),
    );
    const pose = (await locate(this.network, [...picks], LEAST_STRENGTH))?.opening.pose;
    if (!pose) return null;
    if (current?.opening && fits(pose, current.grid)) return current;
    let found = await this.segment(frames, regionAround(pose, trackingScale(pose)));
    // The few frames of the search may have missed the widest opening.
    const whole = found.opening?.pose;
    if (whole && !fits(whole, found.grid))
      found = await this.segment(frames, regionAround(whole, trackingScale(whole)));
    return weightOf(found) > (current ? weightOf(current) : 0) ? found : current;
  }

  private async segment(frames: readonly GreyImage[], first: Grid): Promise<Attempt> {
    for (let grid = first, refits = 0; ; refits++) {
      const begun = this.begun.get(frames);
      const maps = await (begun?.grid === grid ? begun.maps : predict(this.network, frames, grid));
      const [opening] = findOpenings(maps, grid);
      const cut = opening && opening.strength >= LEAST_STRENGTH && reachesEdge(opening, grid);
      if (!cut || refits === MAX_REFITS) return { grid, maps, opening };
      grid = refit(opening.pose, grid);
    }
  }
}

/** Centres the region again, and keeps its scale unless the glottis has outgrown it. */
function refit(pose: Pose, grid: Grid): Grid {
  const [scale, wanted] = [1 / pixelSize(grid), trackingScale(pose)];
  return regionAround(pose, wanted < 0.8 * scale ? wanted : scale);
}

function total(data: Uint8Array): number {
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += data[i]!;
  return sum;
}

function masksOf(frames: readonly GreyImage[], attempt: Attempt | null): TrackedBlock {
  if (!attempt?.opening)
    return { masks: frames.map(() => EMPTY_MASK), pose: null, swingPx: 0, vibrates: false };
  const { grid, maps, opening } = attempt;
  const runs = runsOf(opening.pixels, grid);
  const masks = maps.map((map) => cutMask(map, grid, runs));
  const areas = masks.map(({ data }) => (total(data) / 255) * pixelSize(grid) ** 2);
  const swingPx = Math.max(...areas) - Math.min(...areas);
  return { masks, pose: opening.pose, swingPx, vibrates: swingPx > STILL * Math.max(...areas) };
}
