import { InputError } from '@rima/contracts';
import { withBytes, type Bytes } from '../bytes.js';
import { fileTag } from '../container.js';
import { damaged, requireFrameCount, requireFrameSize } from '../limits.js';
import { decodePicture } from '../pictures.js';
import { inOneFile, type Camera } from './camera.js';
import { bytesOfFrame, turned, turnedSize, unpack } from './samples.js';
import type { Layout, Samples, Turn } from './samples.js';
import { findPages, isTiff, openTiff, readDirectory, TAGS } from './tiff-directory.js';
import type { Directory, TiffFile } from './tiff-directory.js';
import { excerptPage } from './tiff-excerpt.js';

const GREY = 1;
const RGB = 2;
/** By the value of the orientation tag. */
const TURNS: Record<number, Turn> = {
  2: { mirrorX: true },
  3: { mirrorX: true, mirrorY: true },
  4: { mirrorY: true },
  5: { transpose: true },
  6: { transpose: true, mirrorY: true },
  7: { transpose: true, mirrorX: true, mirrorY: true },
  8: { transpose: true, mirrorX: true },
};

interface Page {
  readonly directory: Directory;
  readonly layout: Layout & { readonly rowBytes: number };
  readonly turn: Turn;
  /** Whether its samples lie in strips as they are. */
  readonly isPlain: boolean;
}

async function readPage(file: TiffFile, start: number): Promise<Page> {
  const directory = await readDirectory(file, start);
  const first = async (tag: keyof typeof TAGS, absent = 1): Promise<number> =>
    (await directory.numbers(tag))[0] ?? absent;
  const size = { width: await first('width', 0), height: await first('height', 0) };
  requireFrameSize(size);
  const [channels, bits, photometric] = [
    await first('channels'),
    await first('bits'),
    await first('photometric'),
  ];
  const isPlain =
    (await first('compression')) === 1 &&
    (channels === 1 || (await first('planar')) === 1) &&
    photometric === (channels < 3 ? GREY : RGB) &&
    !directory.entries.has(TAGS.tileOffsets);
  const depths = isPlain ? [8, 10, 12, 14, 16] : [8, 16];
  if (
    (await first('sampleFormat')) !== 1 ||
    !depths.includes(bits) ||
    channels < 1 ||
    channels > 4
  ) {
    throw new InputError(
      `The TIFF file holds samples that Rima cannot read (${channels} of ${bits} bits a pixel, or signed or fractional ones). ` +
        'Save it as grey or RGB, with 8 or 16 bits.',
    );
  }
  const rowBytes = Math.ceil((size.width * channels * bits) / 8);
  const layout = { ...size, channels, bits, rowBytes, bigEndian: file.bigEndian };
  return { directory, layout, turn: TURNS[await first('orientation')] ?? {}, isPlain };
}

/** Strips that follow one another are read at once. */
async function readStrips(bytes: Bytes, { directory, layout }: Page): Promise<Buffer> {
  const [rows = layout.height] = await directory.numbers('stripRows');
  const offsets = await directory.numbers('stripOffsets');
  const stripBytes = Math.min(rows, layout.height) * layout.rowBytes;
  const total = bytesOfFrame(layout);
  if (offsets.length !== Math.ceil(total / stripBytes))
    throw damaged('TIFF', "a page's strips do not fit its size");
  bytes.require(total);
  if (offsets.every((offset, i) => offset === offsets[0]! + i * stripBytes))
    return bytes.read(offsets[0]!, total);
  const strips = offsets.map((offset, i) =>
    bytes.read(offset, Math.min(stripBytes, total - i * stripBytes)),
  );
  return Buffer.concat(await Promise.all(strips));
}

async function readSamples(file: TiffFile, page: Page): Promise<Samples> {
  const { directory, layout, turn, isPlain } = page;
  if (isPlain) return turned(unpack(await readStrips(file.bytes, page), layout), turn);
  const mostBytes = Math.min(file.bytes.size, 2 * bytesOfFrame(layout) + 2 ** 22);
  return turned(await decodePicture(await excerptPage(file, directory, mostBytes)), turn);
}

/** A TIFF file that is one frame among numbered pictures. */
export async function readTiffPicture(bytes: Bytes): Promise<Samples> {
  const file = await openTiff(bytes);
  const pages = await findPages(file);
  if (pages.length > 1) {
    throw new InputError(`It is a stack of ${pages.length} frames, and so a recording of its own.`);
  }
  return readSamples(file, await readPage(file, pages[0]!));
}

/** Past 4 GB, ImageJ describes only the first page, and lets the other frames follow its data. */
async function framesAfter(directory: Directory): Promise<number> {
  const description = await directory.entries.get(TAGS.description)?.value();
  const stated = /^ImageJ=.*?\nimages=(\d+)/s.exec(description?.toString('latin1') ?? '');
  return stated ? Number(stated[1]) : 1;
}

async function describe(path: string, bytes: Bytes): Promise<Camera> {
  const file = await openTiff(bytes);
  const pages = await findPages(file);
  const first = await readPage(file, pages[0]!);
  const { layout, turn } = first;
  const stack = { container: 'tiff', ...turnedSize(layout, turn), bits: layout.bits };
  const frames =
    pages.length === 1 && first.isPlain ? await framesAfter(first.directory) : pages.length;
  requireFrameCount(frames);
  if (frames === 1) {
    throw new InputError(
      'The file is not a video, but a single picture. For numbered pictures, give their folder.',
    );
  }
  if (pages.length > 1) {
    const read = async (opened: Bytes, frame: number): Promise<Samples> => {
      const reopened = { ...file, bytes: opened };
      return readSamples(reopened, await readPage(reopened, pages[frame]!));
    };
    await read(bytes, frames - 1);
    return { ...stack, frames, ...inOneFile(path, read) };
  }
  const [start = 0] = await first.directory.numbers('stripOffsets');
  const frameBytes = bytesOfFrame(layout);
  bytes.require(start + frames * frameBytes);
  return {
    ...stack,
    frames,
    ...inOneFile(path, async (opened, frame) =>
      turned(unpack(await opened.read(start + frame * frameBytes, frameBytes), layout), turn),
    ),
  };
}

/** False for a single picture, and for a file of another kind. */
export function isTiffStack(path: string): Promise<boolean> {
  return withBytes(path, 'picture', async (bytes) => {
    if (!isTiff(await fileTag(path))) return false;
    const file = await openTiff(bytes);
    const pages = await findPages(file);
    return pages.length > 1 || (await framesAfter(await readDirectory(file, pages[0]!))) > 1;
  });
}

/** A TIFF or BigTIFF file whose pages are frames. */
export function describeTiffStack(path: string): Promise<Camera> {
  return withBytes(path, 'TIFF', (bytes) => describe(path, bytes));
}
