import type { FrameRange, View } from '@rima/contracts';
import type { Axis } from './plot';

/** The plots' time is in ms from frame 0, or in frames if the capture rate is unknown. */
export const stepOf = ({ fps }: View): number => (fps ? 1000 / fps : 1);

export const timeOf = (view: View, index: number): number =>
  (view.firstFrame + index) * stepOf(view);

/** Each frame has a column of its own, with its time in the middle. */
export function timeAxis(view: View, { start, end }: FrameRange): Axis {
  return {
    label: view.fps ? 'Time (ms)' : 'Frame',
    domain: [timeOf(view, start - 0.5), timeOf(view, end - 0.5)],
  };
}

export function indicesOf({ firstFrame }: View, { start, end }: FrameRange): FrameRange {
  return { start: start - firstFrame, end: end - firstFrame };
}

export function framesOf({ firstFrame }: View, { start, end }: FrameRange): FrameRange {
  return { start: start + firstFrame, end: end + firstFrame };
}
