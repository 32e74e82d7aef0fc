import { open, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { View } from '@rima/contracts';
import { kymogramRow, type Phonovibrogram, type Sides } from '@rima/glottis';
import { readFrames, release } from '@rima/media';
import { median, quantile } from '@rima/signal';
import type { Footage } from '../analysis.js';
import { shiftRange, type WaveformPart } from '../vibration.js';
import { rounded } from './numbers.js';

const [LINES, SAMPLES] = [24, 96];
/** A kymogram reaches this many times as far as an edge goes, and at least this share of the glottis's length. */
const REACH = { edges: 2.5, length: 0.2 };
const FRAMES_PER_WRITE = 1000;

/** How far the edges go in the measured stretch: a breath before it would dim the vibration. */
function farthestEdge(
  { rows, frames, data }: Phonovibrogram,
  { steady, firstFrame }: WaveformPart,
): number {
  const { start, end } = steady ? shiftRange(steady, -firstFrame) : { start: 0, end: frames };
  const most = new Float32Array(end - start);
  for (let row = 0; row < rows; row++) {
    for (let i = 0; i < most.length; i++) {
      const distance = data[row * frames + start + i]!;
      if (distance > most[i]!) most[i] = distance;
    }
  }
  return Math.max(1, rounded(quantile(most, 0.998), 2));
}

function phonovibrogramBytes({ rows, frames, data }: Phonovibrogram, mostPx: number): Uint8Array {
  const bytes = new Uint8ClampedArray(rows * frames);
  for (let row = 0; row < rows; row++) {
    for (let frame = 0; frame < frames; frame++)
      bytes[frame * rows + row] = (255 * data[row * frames + frame]!) / mostPx;
  }
  return new Uint8Array(bytes.buffer);
}

/** A frame without a midline is black. */
async function writeKymogram(
  path: string,
  { video }: Footage,
  { midlines }: Sides,
  firstFrame: number,
  halfWidthPx: number,
): Promise<void> {
  const frames = { start: firstFrame, end: firstFrame + midlines.length };
  const blocks = Array.from({ length: LINES }, () => new Uint8Array(FRAMES_PER_WRITE * SAMPLES));
  const file = await open(path, 'w');
  try {
    let index = 0;
    for await (const frame of readFrames(video, { frames })) {
      const [midline, place] = [midlines[index], index % FRAMES_PER_WRITE];
      blocks.forEach((block, line) => {
        const row = midline
          ? kymogramRow(frame, midline, (line + 0.5) / LINES, SAMPLES, halfWidthPx).reverse()
          : new Uint8Array(SAMPLES);
        block.set(row, place * SAMPLES);
      });
      release(frame.data);
      if (++index < midlines.length && place < FRAMES_PER_WRITE - 1) continue;
      for (const [line, block] of blocks.entries()) {
        const position = (line * midlines.length + index - place - 1) * SAMPLES;
        await file.write(block, 0, (place + 1) * SAMPLES, position);
      }
    }
  } finally {
    await file.close();
  }
}

/** Writes the phonovibrogram and the kymogram, if the sides were told apart. */
export async function writeFolds(
  footage: Footage,
  waveform: WaveformPart,
  folder: string,
): Promise<Pick<View, 'phonovibrogram' | 'kymogram'> | null> {
  const { sides } = footage;
  if (!sides) return null;
  const mostPx = farthestEdge(sides.phonovibrogram, waveform);
  const lengths = sides.midlines
    .filter((line) => line !== null)
    .map(({ posterior, anterior }) =>
      Math.hypot(posterior.x - anterior.x, posterior.y - anterior.y),
    );
  const halfWidthPx = Math.ceil(Math.max(REACH.edges * mostPx, REACH.length * median(lengths)));
  await writeFile(
    join(folder, 'phonovibrogram.bin'),
    phonovibrogramBytes(sides.phonovibrogram, mostPx),
  );
  await writeKymogram(
    join(folder, 'kymogram.bin'),
    footage,
    sides,
    waveform.firstFrame,
    halfWidthPx,
  );
  return {
    phonovibrogram: { rows: sides.phonovibrogram.rows, mostPx },
    kymogram: { lines: LINES, samples: SAMPLES, halfWidthPx },
  };
}
