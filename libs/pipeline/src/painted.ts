import type { PaintedFrame, SoftMask } from '@rima/contracts';
import { EMPTY_MASK, type Segmentation } from '@rima/segmentation';

/** By the frame's index among those analysed. */
export type PaintedMasks = ReadonlyMap<number, SoftMask>;

/** The inside runs, cut at the ends of the rows. */
function* spansOf(
  runs: readonly number[],
  width: number,
): Generator<{ row: number; from: number; to: number }> {
  for (let i = 0, at = 0; i + 1 < runs.length; i += 2) {
    at += runs[i]!;
    for (const end = at + runs[i + 1]!; at < end;) {
      const from = at % width;
      const to = Math.min(width, from + end - at);
      yield { row: Math.floor(at / width), from, to };
      at += to - from;
    }
  }
}

/** On the frame's own pixels, cropped to the opening. */
export function paintedMask({ runs }: PaintedFrame, frameWidth: number): SoftMask {
  const spans = [...spansOf(runs, frameWidth)];
  if (spans.length === 0) return EMPTY_MASK;
  const [left, top] = [Math.min(...spans.map(({ from }) => from)), spans[0]!.row];
  const width = Math.max(...spans.map(({ to }) => to)) - left;
  const height = spans.at(-1)!.row + 1 - top;
  const data = new Uint8Array(width * height);
  for (const { row, from, to } of spans) {
    const start = (row - top) * width - left;
    data.fill(255, start + from, start + to);
  }
  return { width, height, data, toFrame: [1, 0, 0, 1, left, top] };
}

/**
 * What the checks of the picture look at. A painted mask is certain by its making, so it speaks
 * for a stretch only if every frame of that is painted.
 */
export function withPaintedStretches(
  segmentation: Segmentation,
  painted: PaintedMasks,
): Segmentation & { readonly opens: boolean } {
  const masks = [...segmentation.masks];
  let opens = false;
  const stretches = segmentation.stretches.map((stretch) => {
    const indices = Array.from(
      { length: stretch.end - stretch.start },
      (_, i) => stretch.start + i,
    );
    if (!indices.every((index) => painted.has(index))) return stretch;
    for (const index of indices) masks[index] = painted.get(index)!;
    opens ||= indices.some((index) => masks[index]!.width > 0);
    return { ...stretch, inView: true };
  });
  return { masks, stretches, opens };
}
