// Whether settings fit a video. The API asks before it makes a job, and the pipeline before it measures.
import type { AnalysisSettings } from './api/analysis.js';
import { InputError } from './errors.js';
import type { Box, FrameRange, Size } from './geometry.js';

const LEAST_SIDE_PX = 16;
const LEAST_MIDLINE_PX = 4;

export type Corrections = Pick<AnalysisSettings, 'midline' | 'painted'>;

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

/** The region, or else the whole frame. */
export function regionWithin(roi: Box | undefined, frame: Size): Box {
  const region = roi ?? { x: 0, y: 0, width: frame.width, height: frame.height };
  const { x, y, width, height } = region;
  const isWhole = [x, y, width, height].every((value) => Number.isInteger(value) && value >= 0);
  if (!isWhole || x + width > frame.width || y + height > frame.height) {
    throw new InputError(
      `The region ${x},${y},${width},${height} does not lie within the ${frame.width}×${frame.height} frame.`,
    );
  }
  if (Math.min(width, height) < LEAST_SIDE_PX) {
    throw new InputError(
      `The ${roi ? 'region' : 'frame'} is ${width}×${height}; each side needs at least ${LEAST_SIDE_PX} pixels.`,
    );
  }
  return region;
}

function requireMidlineFits(
  { frame, line: [x0, y0, x1, y1] }: NonNullable<Corrections['midline']>,
  { width, height }: Size,
  { start, end }: FrameRange,
): void {
  if (frame < start || frame >= end) {
    throw new InputError(
      `The midline is drawn in frame ${frame}, but frames ${start} to ${end - 1} are analysed. Draw it in one of them, or remove it.`,
    );
  }
  if (!(Math.hypot(x1 - x0, y1 - y0) >= LEAST_MIDLINE_PX))
    throw new InputError(`The midline's ends must be at least ${LEAST_MIDLINE_PX} pixels apart.`);
  const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
  if (x < 0 || y < 0 || x > width || y > height)
    throw new InputError(`The midline's middle lies outside the ${width}×${height} frame.`);
}

/** A painted frame need only lie in the video, so that a narrower range does not cost it. */
export function requireCorrectionsFit(
  { midline, painted = [] }: Corrections,
  video: Size & { readonly frames: number },
  analysed: FrameRange,
): void {
  const { width, height, frames } = video;
  if (midline) requireMidlineFits(midline, video, analysed);
  const seen = new Set<number>();
  for (const { frame, runs } of painted) {
    if (frame >= frames)
      throw new InputError(`Frame ${frame} is painted, but the video's last is ${frames - 1}.`);
    if (seen.has(frame)) throw new InputError(`Frame ${frame} is painted twice.`);
    seen.add(frame);
    const pixels = runs.reduce((total, run) => total + run, 0);
    if (pixels > width * height) {
      throw new InputError(
        `The mask of frame ${frame} has ${pixels} pixels, but the ${width}×${height} frame has ${width * height}.`,
      );
    }
  }
}
