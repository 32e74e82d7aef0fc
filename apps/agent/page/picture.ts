import type { Format } from '../src/camera/camera';

const BLOWN = 250;
const MARK = [255, 64, 160];
/** Wet mucosa always glints a little. */
const MOST_BLOWN_SHARE = 0.02;
const LEAST_BRIGHT_GREY = 80;
export const BINS = 64;

export interface Exposure {
  readonly verdict: 'dark' | 'good' | 'bright';
  readonly blownShare: number;
  readonly histogram: readonly number[];
}

function brightest(pixels: Uint8Array, at: number, channels: number): number {
  return channels === 1 ? pixels[at]! : Math.max(pixels[at]!, pixels[at + 1]!, pixels[at + 2]!);
}

/** Dark is judged by the brightest twentieth, since a scope's picture has a wide black rim. */
export function judgeExposure(pixels: Uint8Array, channels: number): Exposure {
  const histogram = Array<number>(BINS).fill(0);
  let [blown, bright] = [0, 0];
  for (let at = 0; at < pixels.length; at += channels) {
    const value = brightest(pixels, at, channels);
    histogram[(value * BINS) >> 8]!++;
    if (value >= BLOWN) blown++;
    if (value >= LEAST_BRIGHT_GREY) bright++;
  }
  const count = pixels.length / channels;
  const blownShare = blown / count;
  const verdict = blownShare > MOST_BLOWN_SHARE ? 'bright' : bright < count / 20 ? 'dark' : 'good';
  return { verdict, blownShare, histogram };
}

export function paint(
  canvas: HTMLCanvasElement | null,
  pixels: Uint8Array,
  { width, height, channels }: Format,
  marksBlown = false,
): void {
  if (!canvas || pixels.length !== width * height * channels) return;
  const image = new ImageData(width, height);
  const { data } = image;
  const step = channels === 1 ? 0 : 1;
  for (let from = 0, to = 0; from < pixels.length; from += channels, to += 4) {
    data[to] = pixels[from]!;
    data[to + 1] = pixels[from + step]!;
    data[to + 2] = pixels[from + 2 * step]!;
    data[to + 3] = 255;
    if (marksBlown && brightest(pixels, from, channels) >= BLOWN) data.set(MARK, to);
  }
  canvas.getContext('2d')!.putImageData(image, 0, 0);
}
