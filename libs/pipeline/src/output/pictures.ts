import type { FrameRange, GreyImage, Midline } from '@rima/contracts';
import { kymogramRow, type Phonovibrogram } from '@rima/glottis';
import { encodePng, heatMap, readFrames, release, type Raster } from '@rima/media';
import { median } from '@rima/signal';
import type { Footage } from '../analysis.js';
import { shiftRange, type WaveformPart } from '../vibration.js';
import { boxAround, crop, drawSheet, type Tile } from './sheet.js';

const DETAIL_CYCLES = 10;
const DETAIL_FRAMES = { usual: 240, most: 600 };
const TILES = { columns: 6, most: 12 };
const PICTURE_WIDTH = 900;
const STRIP = { samples: 96, gap: 4 };

/** Shares of the glottis's length, from its posterior end. */
export const KYMOGRAM_LINES = [0.25, 0.5, 0.75];

export interface Pictures {
  readonly outlines: Buffer;
  /** Numbered as in the file. */
  readonly outlineFrames: readonly number[];
  readonly phonovibrogram?: Buffer;
  readonly kymogram?: Buffer;
}

/** The indices that close-up plots show: the first cycles measured, else the first opening. */
export function detailRange({ areaPx, cycles, firstFrame }: WaveformPart): FrameRange {
  const shown = cycles.slice(0, DETAIL_CYCLES);
  const opens = shown[0]
    ? Math.floor(shown[0].openingFrame) - firstFrame
    : Array.from(areaPx).findIndex((area) => area > 0);
  const length = shown[0]
    ? shown.reduce((total, { periodFrames }) => total + periodFrames, 2)
    : DETAIL_FRAMES.usual;
  const start = Math.max(0, opens);
  return {
    start,
    end: Math.min(areaPx.length, start + Math.min(Math.ceil(length), DETAIL_FRAMES.most)),
  };
}

/** Spread over the first cycle, or over the whole detail where there is none. */
function tileIndices({ cycles }: WaveformPart, { start, end }: FrameRange): number[] {
  const span = Math.min(
    end - start,
    Math.max(TILES.most, Math.round(cycles[0]?.periodFrames ?? Infinity)),
  );
  const count = Math.min(span, TILES.most);
  return Array.from({ length: count }, (_, i) => start + Math.floor((i * span) / count));
}

const columnsPerFrame = (frames: number): number => Math.max(1, Math.round(PICTURE_WIDTH / frames));

function drawPhonovibrogram(
  { rows, frames, data }: Phonovibrogram,
  { start, end }: FrameRange,
): Raster {
  const zoom = columnsPerFrame(end - start);
  let widest = Number.MIN_VALUE;
  for (let row = 0; row < rows; row++) {
    for (const distance of data.subarray(row * frames + start, row * frames + end)) {
      if (distance > widest) widest = distance;
    }
  }
  return heatMap(
    { width: zoom * (end - start), height: 2 * rows },
    (x, y) => data[(y >> 1) * frames + start + Math.floor(x / zoom)]! / widest,
  );
}

/** `columns[frame][line]` is a row of grey values from right to left, or missing. */
function drawKymograms(columns: readonly Uint8Array[][]): GreyImage {
  const zoom = columnsPerFrame(columns.length);
  const pitch = STRIP.samples + STRIP.gap;
  const [width, height] = [zoom * columns.length, pitch * KYMOGRAM_LINES.length - STRIP.gap];
  const data = new Uint8Array(width * height).map((_, pixel) => {
    const y = Math.floor(pixel / width);
    const row = columns[Math.floor((pixel % width) / zoom)]![Math.floor(y / pitch)];
    return row?.[STRIP.samples - 1 - (y % pitch)] ?? 255;
  });
  return { width, height, data };
}

const lengthOf = ({ posterior, anterior }: Midline): number =>
  Math.hypot(posterior.x - anterior.x, posterior.y - anterior.y);

/** Reads the frames of the detail again, since the analysis keeps none. */
export async function drawPictures(
  { video, masks, sides }: Footage,
  waveform: WaveformPart,
): Promise<Pictures> {
  const range = detailRange(waveform);
  const indices = tileIndices(waveform, range);
  const box = boxAround(masks.slice(range.start, range.end), video);
  const midlines =
    sides?.midlines.slice(range.start, range.end).filter((midline) => midline !== null) ?? [];
  const halfWidth = midlines.length > 0 ? 0.35 * median(midlines.map(lengthOf)) : 0;
  const tiles: Tile[] = [];
  const columns: Uint8Array[][] = [];
  for await (const frame of readFrames(video, { frames: shiftRange(range, waveform.firstFrame) })) {
    const index = range.start + columns.length;
    const midline = sides?.midlines[index] ?? undefined;
    if (indices.includes(index))
      tiles.push({ picture: crop(frame, box), box, mask: masks[index] ?? null, midline });
    columns.push(
      midline
        ? KYMOGRAM_LINES.map((line) => kymogramRow(frame, midline, line, STRIP.samples, halfWidth))
        : [],
    );
    release(frame.data);
  }
  const hasSides = sides && midlines.length > 0;
  const [outlines, phonovibrogram, kymogram] = await Promise.all([
    drawSheet(tiles, TILES.columns),
    hasSides ? encodePng(drawPhonovibrogram(sides.phonovibrogram, range)) : undefined,
    hasSides ? encodePng(drawKymograms(columns)) : undefined,
  ]);
  const outlineFrames = indices.map((index) => index + waveform.firstFrame);
  return { outlines, outlineFrames, phonovibrogram, kymogram };
}
