import { InputError, type Point, type Size, type SoftMask } from '@rima/contracts';
import { EMPTY_MASK, encodeMaskFile } from '@rima/segmentation';
import { withMaps, type ProbabilityMap } from './arrays.js';
import type { Meta } from './meta.js';

const MOST_KEPT_BYTES = 2 ** 30;

/** OpenHSV pads its region to a multiple of 32, half of it before. */
export const paddedSide = (pixels: number): number => 32 * Math.ceil(pixels / 32);
export const padBefore = (pixels: number): number => Math.floor((paddedSide(pixels) - pixels) / 2);

export interface ConvertedMasks {
  /** In Rima's mask format, placed on the video's frames. */
  readonly file: Buffer;
  /** For each of OpenHSV's masks, the pixels over one half: its area waveform. */
  readonly areaPx: number[];
}

/** Rounds to bytes, of which those over 127 are exactly the chances over one half, and crops. */
function toSoftMask(
  { width, height, data }: ProbabilityMap,
  corner: Point,
): { mask: SoftMask; area: number } {
  const bytes = new Uint8Array(data.length);
  let [left, right, top, bottom, area] = [width, -1, height, -1, 0];
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      const chance = data[i]!;
      if (!(chance >= 0 && chance <= 1))
        throw new InputError(`A mask is damaged: it holds ${chance}, which is no probability.`);
      if (chance <= 0.5 / 255) continue;
      bytes[i] = Math.ceil(255 * chance - 0.5);
      if (chance > 0.5) area++;
      if (x < left) left = x;
      if (x > right) right = x;
      if (y < top) top = y;
      bottom = y;
    }
  }
  if (right < 0) return { mask: EMPTY_MASK, area };
  const size = { width: right - left + 1, height: bottom - top + 1 };
  const cropped = new Uint8Array(size.width * size.height);
  for (let y = top; y <= bottom; y++)
    cropped.set(bytes.subarray(y * width + left, y * width + right + 1), (y - top) * size.width);
  const toFrame = [1, 0, 0, 1, corner.x + left, corner.y + top] as const;
  return { mask: { ...size, data: cropped, toFrame }, area };
}

/**
 * Reads a `.segmentation` file, one frame at a time.
 *
 * @throws InputError also if it does not fit the `.meta` file: OpenHSV keeps an analysis from one
 * recording to the next, so the masks may be another patient's.
 */
export function convertSegmentation(
  path: string,
  { analysis, video: saved }: Meta,
  video: Size & { readonly frames: number },
): Promise<ConvertedMasks> {
  return withMaps(path, (maps) => {
    if (!analysis || !saved)
      throw new InputError('The .meta file does not say which frames and region were analysed.');
    const doubt = 'They may be left from the recording before.';
    const { roi, first, last } = analysis;
    if (maps.length !== last - first + 1) {
      throw new InputError(
        `There are ${maps.length} masks, but the .meta file names ${last - first + 1} analysed frames. ${doubt}`,
      );
    }
    if (saved.last - saved.first + 1 !== video.frames || last < saved.first || first > saved.last)
      throw new InputError(`The masks are not of the frames in the video. ${doubt}`);
    const corner = { x: roi.x - padBefore(roi.width), y: roi.y - padBefore(roi.height) };
    const masks: SoftMask[] = [];
    let keptBytes = 0;
    const areaPx = maps.map((read, i) => {
      const map = read();
      if (map.width !== paddedSide(roi.width) || map.height !== paddedSide(roi.height)) {
        throw new InputError(
          `A mask has ${map.width}×${map.height} pixels, which does not fit the region of ${roi.width}×${roi.height}. ${doubt}`,
        );
      }
      const { mask, area } = toSoftMask(map, corner);
      if (first + i >= saved.first && first + i <= saved.last) masks.push(mask);
      if ((keptBytes += mask.data.length) > MOST_KEPT_BYTES)
        throw new InputError('The masks cover more than 2^30 pixels in all, which is the limit.');
      return area;
    });
    const firstFrame = Math.max(0, first - saved.first);
    return { file: encodeMaskFile(masks, { ...video, firstFrame }), areaPx };
  });
}
