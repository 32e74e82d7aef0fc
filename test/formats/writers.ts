// Files as cameras save them, written from the formats' descriptions. None of the readers' code is used.
import { execFileSync } from 'node:child_process';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { findFfmpeg } from '@rima/media';

export interface Clip {
  width: number;
  height: number;
  /** Each frame's values, from the top left. */
  frames: number[][];
}

export const scaled = (clip: Clip, map: (value: number) => number): Clip => ({
  ...clip,
  frames: clip.frames.map((frame) => frame.map(map)),
});

/** `from` gives the place in the old frame of each pixel of the new one. */
export function moved(clip: Clip, width: number, height: number, from): Clip {
  const places = Array.from({ length: width * height }, (_, i) => {
    const [x, y] = from(i % width, Math.floor(i / width));
    return y * clip.width + x;
  });
  return { width, height, frames: clip.frames.map((frame) => places.map((i) => frame[i]!)) };
}

export const upsideDown = (clip: Clip) =>
  moved(clip, clip.width, clip.height, (x, y) => [x, clip.height - 1 - y]);
export const clockwise = (clip: Clip) =>
  moved(clip, clip.height, clip.width, (x, y) => [y, clip.height - 1 - x]);
export const anticlockwise = (clip: Clip) =>
  moved(clip, clip.height, clip.width, (x, y) => [clip.width - 1 - y, x]);

const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);

/** Sixteen bits are little-endian; 10 and 12 are packed, highest bit first. */
function stored(values: number[], bits: number) {
  if (bits === 8) return Buffer.from(values);
  if (bits === 16) return Buffer.from(Uint16Array.from(values).buffer);
  const bytes = Buffer.alloc(Math.ceil((values.length * bits) / 8));
  values.forEach((value, i) => {
    for (let bit = 0, at = i * bits; bit < bits; bit++, at++) {
      bytes[at >> 3] |= ((value >> (bits - 1 - bit)) & 1) << (7 - (at % 8));
    }
  });
  return bytes;
}

/** As in a Windows bitmap: from the bottom, each row filled up to four bytes. */
function bitmapRows({ width, height }: Clip, frame: number[], bits: number, channels = 1) {
  const rows = Array.from({ length: height }, (_, y) => {
    const values = frame
      .slice(y * width, (y + 1) * width)
      .flatMap((value) => Array(channels).fill(value));
    const row = stored(values, bits);
    return Buffer.concat([row], 4 * Math.ceil(row.length / 4));
  });
  return Buffer.concat(rows.reverse());
}

const bitmapInfo = ({ width, height }: Clip, bitCount: number, packing: number, bytes: number) =>
  words(40, width, height, 1 + (bitCount << 16), packing, bytes, 0, 0, 0, 0);
const GREYS = words(...Array.from({ length: 256 }, (_, grey) => grey * 0x010101));

export function cine(
  clip: Clip,
  {
    bits = 8,
    realBits = bits,
    fps = 4000,
    rotate = 0,
    bayer = false,
    timeOf = (frame) => frame / fps,
  } = {},
) {
  const packing = { 10: 256, 12: 1024 }[bits] ?? 0;
  const images = clip.frames.map((frame) =>
    packing ? stored(frame, bits) : bitmapRows(clip, frame, bits),
  );
  const [count, size] = [images.length, images[0]!.length];
  const setup = Buffer.alloc(6000);
  setup.writeUInt16LE(Math.min(fps, 65535), 0);
  setup.write('ST', 140);
  setup.writeUInt16LE(setup.length, 142);
  setup.writeUInt32LE(fps, 768);
  setup.writeUInt32LE(bayer ? 3 : 0, 808);
  setup.writeInt32LE(rotate, 884);
  setup.writeUInt32LE(realBits, 896);
  const times = images.flatMap((_, i) => [
    (timeOf(i) % 1) * 2 ** 32,
    1.7e9 + Math.floor(timeOf(i)),
  ]);
  const blocks = words(8 + 8 * count, 1002, ...times);
  const table = 84 + setup.length + blocks.length;
  return Buffer.concat([
    Buffer.from([67, 73, 44, 0, bayer ? 2 : 0, 0, 1, 0]),
    words(-5000, 9000, -70, count, 44, 84, table, 0, 0),
    bitmapInfo(clip, bits === 8 ? 8 : 16, packing, size),
    setup,
    blocks,
    words(...images.flatMap((_, i) => [table + 8 * count + i * (8 + size), 0])),
    ...images.flatMap((image) => [words(8, size), image]),
  ]);
}

/** The packed 10-bit code of an 8-bit grey, by the transfer curve of ITU-R BT.709. */
export function cineCode(grey: number) {
  const light = (grey + 0.5) / 256;
  return Math.round(64 + 950 * (light < 0.018 ? 4.5 * light : 1.099 * light ** 0.45 - 0.099));
}

export const mraw = (clip: Clip, bits = 8) =>
  Buffer.concat(clip.frames.map((frame) => stored(frame, bits)));

export function photronHeader(
  kind: 'cih' | 'cihx',
  { width, height, frames }: Clip,
  { bits = 8, realBits = bits, side = 'Lower', fps = 4000, step = 1, format = 'MRaw' } = {},
) {
  if (kind === 'cih') {
    return Buffer.from(
      `#Camera Information Header\nRecord Rate(fps) : ${fps}\nOriginal Total Frame : 9000\nTotal Frame : ${frames.length}
Save Step : ${step}\nImage Width : ${width}\nImage Height : ${height}\nColor Type : Mono\nColor Bit : ${bits}
File Format : ${format}\nEffectiveBit Depth : ${realBits}\nEffectiveBit Side : ${side}\n`.replaceAll(
        '\n',
        '\r\n',
      ),
    );
  }
  return Buffer.from(
    `CIHX\0\x01\xfe<\0<?xml version='1.0' encoding='UTF-8'?><cih>
<imageFileInfo><fileFormat>${format}</fileFormat></imageFileInfo>
<imageDataInfo><resolution><width>${width}</width><height>${height}</height></resolution>
<colorInfo><type>Mono</type><bit>${bits}</bit></colorInfo>
<effectiveBit><depth>${realBits}</depth><side>${side}</side></effectiveBit></imageDataInfo>
<frameInfo><totalFrame>${frames.length}</totalFrame><skipFrame>${step}</skipFrame></frameInfo>
<recordInfo><recordRate>${fps}</recordRate></recordInfo></cih>`,
    'latin1',
  );
}

export function sequence(
  clip: Clip,
  { bits = 8, realBits = bits, fps = 4000, timeOf = (frame) => frame / fps } = {},
) {
  const size = (clip.width * clip.height * bits) / 8;
  const spacing = 512 * Math.ceil((size + 8) / 512);
  const header = Buffer.alloc(8192);
  header.writeUInt32LE(0xfeed, 0);
  header.write('Norpix seq', 4, 'utf16le');
  words(5, 1024).copy(header, 28);
  words(clip.width, clip.height, bits, realBits, size, 100, clip.frames.length, 0, spacing).copy(
    header,
    548,
  );
  header.writeDoubleLE(fps, 584);
  const images = clip.frames.map((frame, i) => {
    const micro = Math.round(timeOf(i) * 1e6);
    const stamp = words(
      1.7e9 + Math.floor(micro / 1e6),
      (Math.floor(micro / 1e3) % 1e3) + ((micro % 1e3) << 16),
    );
    return Buffer.concat([stored(frame, bits), stamp], spacing);
  });
  return Buffer.concat([header, ...images]);
}

export function tiff(clip: Clip, { bits = 8, deflate = false, orientation = 1 } = {}) {
  const parts = [Buffer.from('II*\0'), words(8)];
  let end = 8;
  for (const [i, frame] of clip.frames.entries()) {
    const data = deflate ? deflateSync(stored(frame, bits)) : stored(frame, bits);
    const start = end + 2 + 9 * 12 + 4;
    end = start + data.length;
    const tags = [
      [256, clip.width],
      [257, clip.height],
      [258, bits],
      [259, deflate ? 8 : 1],
      [262, 1],
      [273, start],
      [274, orientation],
      [278, clip.height],
      [279, data.length],
    ].flatMap(([tag, value]) => [tag! + (4 << 16), 1, value!]);
    parts.push(Buffer.from([9, 0]), words(...tags, i + 1 < clip.frames.length ? end : 0), data);
  }
  return Buffer.concat(parts);
}

export function bmp(clip: Clip, channels = 1) {
  const rows = bitmapRows(clip, clip.frames[0]!, 8, channels);
  const head = [bitmapInfo(clip, 8 * channels, 0, rows.length), ...(channels === 1 ? [GREYS] : [])];
  const start = 14 + Buffer.concat(head).length;
  return Buffer.concat([Buffer.from('BM'), words(start + rows.length, 0, start), ...head, rows]);
}

/** As Windows programs write it: bitmaps from the bottom up, with a palette if they are grey. */
export function bitmapAvi(clip: Clip, channels = 1, fps = 4000) {
  const chunk = (name: string, ...parts: (Buffer | string)[]) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([Buffer.from(name), words(body.length), body]);
  };
  const images = clip.frames.map((frame) => bitmapRows(clip, frame, 8, channels));
  const [count, size] = [images.length, images[0]!.length];
  const stream = [
    chunk('strh', 'vidsDIB ', words(0, 0, 0, 1, fps, 0, count, size, 0, 0, 0, 0)),
    chunk('strf', bitmapInfo(clip, 8 * channels, 0, size), channels === 1 ? GREYS : ''),
  ];
  const main = words(1e6 / fps, 0, 0, 0, count, 0, 1, size, clip.width, clip.height, 0, 0, 0, 0);
  return chunk(
    'RIFF',
    'AVI ',
    chunk('LIST', 'hdrl', chunk('avih', main), chunk('LIST', 'strl', ...stream)),
    chunk('LIST', 'movi', ...images.map((image) => chunk('00db', image))),
  );
}

/** `frame1.png` and so on, with no leading zeros. */
export async function writePictures(folder: string, clip: Clip, ending: string, encode) {
  await mkdir(folder, { recursive: true });
  for (const [i, frame] of clip.frames.entries()) {
    await writeFile(
      join(folder, `frame${i + 1}.${ending}`),
      await encode({ ...clip, frames: [frame] }),
    );
  }
}

/** At 4,000 frames a second. */
export async function writeWithFfmpeg(
  path: string,
  clip: Clip,
  bits: number,
  ...options: string[]
) {
  const { path: ffmpeg, everyFrame } = await findFfmpeg();
  const raw = [
    '-f',
    'rawvideo',
    '-pix_fmt',
    bits === 8 ? 'gray' : 'gray16le',
    '-s',
    `${clip.width}x${clip.height}`,
  ];
  const args = [
    '-v',
    'error',
    ...raw,
    '-r',
    '4000',
    '-i',
    '-',
    ...options,
    ...everyFrame,
    '-y',
    path,
  ];
  execFileSync(ffmpeg, args, { input: mraw(clip, bits) });
}
