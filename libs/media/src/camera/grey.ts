import type { Box } from '@rima/contracts';
import type { Raster } from '../pictures.js';
import type { Samples } from './samples.js';

/** The samples that become 0 and 255. One pair serves all frames of a recording. */
export interface Levels {
  readonly black: number;
  readonly white: number;
}

const DEPTHS = [8, 10, 12, 14, 16];
const SAMPLED_FRAMES = 32;

/** One frame in so many is looked at to find a recording's levels. */
export function samplingStep(frames: number): number {
  return Math.ceil(frames / SAMPLED_FRAMES);
}

/**
 * The header's depth counts if the samples bear it out. Sixteen bits say nothing, since cameras
 * store 10 or 12 in them: then the least even depth that holds the brightest sample is taken.
 */
export async function findLevels(
  stated: { readonly bits: number; readonly levels?: Levels },
  sampled: AsyncIterable<Samples> | Iterable<Samples>,
): Promise<Levels> {
  let brightest = 0;
  for await (const { data } of sampled) {
    for (let i = 0; i < data.length; i++) if (data[i]! > brightest) brightest = data[i]!;
    if (data instanceof Uint8Array || brightest >= 2 ** 14) break;
  }
  const holds = (bits: number): boolean => brightest < 2 ** bits;
  if (stated.bits < 16 && holds(stated.bits)) {
    return stated.levels ?? { black: 0, white: 2 ** stated.bits - 1 };
  }
  return { black: 0, white: 2 ** DEPTHS.find(holds)! - 1 };
}

/** BT.601, as in a video. */
function luma({ width, height, data: rgb }: Samples): Samples {
  const data = new Uint16Array(width * height);
  for (let i = 0; i < data.length; i++) {
    data[i] = (299 * rgb[3 * i]! + 587 * rgb[3 * i + 1]! + 114 * rgb[3 * i + 2]! + 500) / 1000;
  }
  return { width, height, channels: 1, data };
}

/**
 * Weights of 1, 2, 1 in both directions give (R + 2G + B) / 4 at every pixel, whichever of the
 * four Bayer patterns it is. Edges are mirrored, which keeps the pattern.
 */
function bayerLuma({ width, height, data: mosaic }: Samples): Samples {
  const data = new Uint16Array(width * height);
  const sums = new Uint32Array(width + 2);
  const inside = (at: number, length: number): number =>
    Math.max(0, at < length ? Math.min(Math.abs(at), length - 1) : length - 2);
  for (let y = 0; y < height; y++) {
    const [above, row, below] = [
      inside(y - 1, height) * width,
      y * width,
      inside(y + 1, height) * width,
    ];
    for (let x = 0; x < width; x++) {
      sums[x + 1] = mosaic[above + x]! + 2 * mosaic[row + x]! + mosaic[below + x]!;
    }
    sums[0] = sums[inside(-1, width) + 1]!;
    sums[width + 1] = sums[inside(width, width) + 1]!;
    for (let x = 0; x < width; x++) {
      data[row + x] = (sums[x]! + 2 * sums[x + 1]! + sums[x + 2]! + 8) >> 4;
    }
  }
  return { width, height, channels: 1, data };
}

export interface Rendering {
  readonly mosaic?: boolean;
  readonly region?: Box;
  /** Whether frames of red, green and blue stay so. */
  readonly colour?: boolean;
}

/** Turns samples into eight bits. Each picture owns its memory. */
export function renderer(
  { black, white }: Levels,
  { mosaic, region, colour }: Rendering,
): (samples: Samples) => Raster {
  const table = new Uint8Array(2 ** 16).fill(255, white);
  for (let value = black; value < white; value++) {
    table[value] = (256 * (value - black)) / (white - black + 1);
  }
  const isPlain = black === 0 && white === 255;
  return (samples) => {
    const isGreyed = samples.channels === 3 && !colour;
    const source = mosaic ? bayerLuma(samples) : isGreyed ? luma(samples) : samples;
    const { channels, data: from } = source;
    const { x, y, width, height } = region ?? { ...source, x: 0, y: 0 };
    const length = width * channels;
    const data = new Uint8Array(length * height);
    for (let row = 0; row < height; row++) {
      const [start, to] = [((y + row) * source.width + x) * channels, row * length];
      if (isPlain && from instanceof Uint8Array) data.set(from.subarray(start, start + length), to);
      else for (let i = 0; i < length; i++) data[to + i] = table[from[start + i]!]!;
    }
    return { width, height, data };
  };
}
