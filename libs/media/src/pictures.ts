import { readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { InputError, type GreyImage, type Size } from '@rima/contracts';
import type { default as sharp, Sharp, SharpOptions } from 'sharp';
import { findLevels, renderer } from './camera/grey.js';
import type { Samples } from './camera/samples.js';
import { requireFile } from './container.js';
import { COPY_AGAIN, MAX_SIDE_PX, requireFrameSize } from './limits.js';

/** Deflate packs at most 1,032 bytes into one, and a PNG of one bit eight pixels into each. */
const MOST_PIXELS_A_BYTE = 8 * 1032;

/** Eight bits a channel: one channel for grey, three for RGB. */
export interface Raster extends Size {
  readonly data: Uint8Array;
}

/** sharp takes a while to load, though less as CommonJS, and most commands never need it. */
export function loadSharp(): typeof sharp {
  return createRequire(import.meta.url)('sharp') as typeof sharp;
}

function open(input: string | Uint8Array, options: SharpOptions = {}): Sharp {
  return loadSharp()(input, { limitInputPixels: MAX_SIDE_PX ** 2, ...options });
}

async function readDeepPicture(path: string): Promise<GreyImage> {
  const samples = await decodePicture(await readFile(path)).catch(({ message }: Error) => {
    throw new InputError(`${path} cannot be read. ${message}`);
  });
  return renderer(await findLevels({ bits: 16 }, [samples]), {})(samples);
}

/** Colour becomes BT.601 luma, as in a video, and as in the frames that trained the network. */
export async function readPicture(path: string): Promise<GreyImage> {
  await requireFile(path, 'picture');
  const { depth } = await open(path)
    .metadata()
    .catch(() => ({ depth: undefined }));
  if (depth === 'ushort') return readDeepPicture(path);
  const { data: rgb, info } = await open(path)
    .removeAlpha()
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true })
    .catch((error: Error) => {
      throw new InputError(`${path} cannot be read as a picture: ${error.message.split('\n')[0]}`);
    });
  const data = new Uint8Array(info.width * info.height);
  for (let i = 0; i < data.length; i++) {
    data[i] = 0.299 * rgb[3 * i]! + 0.587 * rgb[3 * i + 1]! + 0.114 * rgb[3 * i + 2]! + 0.5;
  }
  return { width: info.width, height: info.height, data };
}

/** The stored values at their own depth, upright, with no colour profile applied. */
export async function decodePicture(content: Buffer): Promise<Samples> {
  const refuse = ({ message }: Error): never => {
    throw new InputError(
      `The picture is cut off or damaged (${message.split('\n')[0]}). ${COPY_AGAIN}`,
    );
  };
  const picture = open(content, { ignoreIcc: true, autoOrient: true });
  const stated = await picture.metadata().catch(refuse);
  requireFrameSize(stated);
  if (stated.width * stated.height > MOST_PIXELS_A_BYTE * content.length + 2 ** 22) {
    refuse(
      new Error(`${content.length} bytes cannot hold ${stated.width}×${stated.height} pixels`),
    );
  }
  const [isDeep, channels] = [stated.depth === 'ushort', stated.channels < 3 ? 1 : 3] as const;
  const [grey, colour] = isDeep ? ['grey16', 'rgb16'] : ['b-w', 'srgb'];
  const { data, info } = await picture
    .removeAlpha()
    .toColourspace(channels === 1 ? grey : colour)
    .raw({ depth: isDeep ? 'ushort' : 'uchar' })
    .toBuffer({ resolveWithObject: true })
    .catch(refuse);
  const { buffer } = new Uint8Array(data);
  const values = isDeep ? new Uint16Array(buffer) : new Uint8Array(buffer);
  return { width: info.width, height: info.height, channels, data: values };
}

export async function encodePng({ width, height, data }: Raster): Promise<Buffer> {
  const channels = data.length === width * height ? 1 : 3;
  const picture = open(data, { raw: { width, height, channels } });
  return picture
    .toColourspace(channels === 1 ? 'b-w' : 'srgb')
    .png()
    .toBuffer();
}

export async function writePng(path: string, picture: Raster): Promise<void> {
  await writeFile(path, await encodePng(picture));
}

/** Draws an SVG, which should hold no text: a server may have no fonts. */
export async function svgToPng(svg: string): Promise<Buffer> {
  return open(Buffer.from(svg)).png().toBuffer();
}
