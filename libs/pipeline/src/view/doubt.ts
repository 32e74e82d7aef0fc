import type { Finding, FrameRange, SoftMask } from '@rima/contracts';
import { maskConfidence } from '@rima/segmentation';
import { LEAST_CONFIDENCE } from '../video-findings.js';

const BLOCK_FRAMES = 50;

/**
 * The frames that have no outline, and those of which the network is unsure. The finding spans
 * from the first such frame to the last, so each block within it is judged by its widest opening.
 */
export function doubtfulFrames(
  masks: readonly (SoftMask | null)[],
  firstFrame: number,
  findings: readonly Finding[],
): FrameRange[] {
  const isDoubtful = masks.map((mask) => !mask);
  const unsure = findings.find(({ code }) => code === 'low-confidence')?.frames;
  const [from, to] = unsure ? [unsure.start - firstFrame, unsure.end - firstFrame] : [0, 0];
  for (let start = from; start < to; start += BLOCK_FRAMES) {
    const end = Math.min(to, start + BLOCK_FRAMES);
    const widest = masks
      .slice(start, end)
      .reduce((a, b) => ((b?.data.length ?? 0) > (a?.data.length ?? 0) ? b : a), null);
    if (widest && (maskConfidence(widest) ?? 1) < LEAST_CONFIDENCE)
      isDoubtful.fill(true, start, end);
  }

  const ranges: FrameRange[] = [];
  for (let start = isDoubtful.indexOf(true); start >= 0;) {
    const next = isDoubtful.indexOf(false, start);
    const end = next < 0 ? masks.length : next;
    ranges.push({ start: firstFrame + start, end: firstFrame + end });
    start = isDoubtful.indexOf(true, end);
  }
  return ranges;
}
