import { InputError } from '@rima/contracts';
import type { Bytes } from '../bytes.js';
import { requireFrameSize } from '../limits.js';
import { bytesOfFrame, unpack, type Samples } from './samples.js';

/** Byte offsets in BITMAPFILEHEADER and the BITMAPINFOHEADER after it. */
const HEADER = {
  pixels: 10,
  info: 14,
  width: 18,
  height: 22,
  bitCount: 28,
  compression: 30,
  end: 54,
};
const BIT_FIELDS = 3;
/** The masks of red, green and blue that uncompressed pixels have anyway. */
const USUAL_MASKS = '0000ff0000ff0000ff000000';

function throughPalette(indices: Samples, palette: Buffer): Samples {
  const isGrey = palette.every((value, i) => i % 4 === 3 || value === palette[i - (i % 4)]);
  const channels = isGrey ? 1 : 3;
  const data = new Uint8Array(indices.data.length * channels);
  for (let i = 0; i < indices.data.length; i++) {
    for (let channel = 0; channel < channels; channel++) {
      data[i * channels + channel] = palette[4 * indices.data[i]! + 2 - channel] ?? 0;
    }
  }
  return { ...indices, channels, data };
}

/** An uncompressed Windows bitmap, which sharp cannot read. */
export async function readBmp(bytes: Bytes): Promise<Samples> {
  const header = await bytes.read(0, HEADER.end);
  const [bitCount, compression] = [
    header.readUInt16LE(HEADER.bitCount),
    header.readUInt32LE(HEADER.compression),
  ];
  const isUncompressed =
    compression === 0 ||
    (compression === BIT_FIELDS &&
      (await bytes.read(HEADER.end, 12)).toString('hex') === USUAL_MASKS);
  if (!isUncompressed || ![8, 24, 32].includes(bitCount)) {
    throw new InputError(
      'Rima reads a BMP only if it is uncompressed, with 8, 24 or 32 bits a pixel.',
    );
  }
  const [width, rows] = [header.readInt32LE(HEADER.width), header.readInt32LE(HEADER.height)];
  const layout = {
    width,
    height: Math.abs(rows),
    channels: bitCount / 8,
    bits: 8,
    rowBytes: 4 * Math.ceil((width * bitCount) / 32),
    blueFirst: true,
    bottomUp: rows > 0,
  };
  requireFrameSize(layout);
  const start = header.readUInt32LE(HEADER.pixels);
  const samples = unpack(await bytes.read(start, bytesOfFrame(layout)), layout);
  if (bitCount > 8) return samples;
  const paletteStart = HEADER.info + header.readUInt32LE(HEADER.info);
  const paletteBytes = Math.max(0, Math.min(4 * 256, start - paletteStart));
  return throughPalette(samples, await bytes.read(paletteStart, paletteBytes));
}
