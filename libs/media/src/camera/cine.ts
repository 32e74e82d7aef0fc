import { InputError } from '@rima/contracts';
import { withBytes, type Bytes } from '../bytes.js';
import { damaged, requireFrameCount, requireFrameSize } from '../limits.js';
import { inOneFile, type Camera } from './camera.js';
import { LINEAR, LINEAR_LEVELS } from './cine-curve.js';
import { rateOfStamps } from './rate.js';
import { bytesOfFrame, paddedTo, turned, turnedSize, unpack } from './samples.js';
import type { Layout, Turn } from './samples.js';

/** Byte offsets in the structures of Vision Research's "The Cine File Format". */
const FILE = { compression: 4, version: 6, count: 20, bitmap: 24, setup: 28, offsets: 32, end: 44 };
const BITMAP = { width: 4, height: 8, bitCount: 14, packing: 16, frameBytes: 20, end: 40 };
const SETUP = {
  rate16: 0,
  mark: 140,
  length: 142,
  flipH: 756,
  flipV: 760,
  rate: 768,
  colourFilter: 808,
  rotate: 884,
  realBits: 896,
  black: 5732,
  white: 5736,
  decimation: 10388,
  exactRate: 10400,
  end: 10408,
};
const COMPRESSION = { none: 0, uninterpolated: 2 };
const PACKED_BITS = new Map([
  [256, 10],
  [1024, 12],
]);
const TIME_BLOCK = 1002;
const MAX_BLOCKS = 100;

function layoutOf(bitmap: Buffer): Layout {
  const size = {
    width: bitmap.readInt32LE(BITMAP.width),
    height: bitmap.readInt32LE(BITMAP.height),
  };
  requireFrameSize(size);
  const [bitCount, packing] = [
    bitmap.readUInt16LE(BITMAP.bitCount),
    bitmap.readUInt32LE(BITMAP.packing),
  ];
  const packedBits = PACKED_BITS.get(packing);
  if (packedBits) return { ...size, channels: 1, bits: packedBits };
  if (packing !== 0 || ![8, 16, 24, 48].includes(bitCount)) {
    throw damaged(
      'video',
      `its pixels are of an unknown kind (${bitCount} bits, packing ${packing})`,
    );
  }
  const channels = bitCount > 16 ? 3 : 1;
  const layout = { ...size, channels, bits: bitCount / channels, blueFirst: true, bottomUp: true };
  return paddedTo(layout, bitmap.readUInt32LE(BITMAP.frameBytes));
}

/** The fields that an older camera did not write read as 0. */
async function readSetup(bytes: Bytes, start: number): Promise<{ setup: Buffer; end: number }> {
  const head = await bytes.read(start, SETUP.length + 2);
  if (head.toString('latin1', SETUP.mark, SETUP.length) !== 'ST') {
    throw damaged('video', "the camera's settings are not where its header says");
  }
  const length = head.readUInt16LE(SETUP.length);
  return {
    setup: Buffer.concat([await bytes.read(start, length)], SETUP.end),
    end: start + length,
  };
}

async function readSeconds(
  bytes: Bytes,
  start: number,
  end: number,
  frames: number,
): Promise<Float64Array> {
  for (let block = 0; start + 8 <= end && block < MAX_BLOCKS; block++) {
    const head = await bytes.read(start, 8);
    if (head.readUInt16LE(4) === TIME_BLOCK && head.readUInt32LE(0) === 8 + 8 * frames) {
      const times = await bytes.read(start + 8, 8 * frames);
      const since = (frame: number): bigint =>
        times.readBigUInt64LE(8 * frame) - times.readBigUInt64LE(0);
      return Float64Array.from({ length: frames }, (_, frame) => Number(since(frame)) / 2 ** 32);
    }
    start += head.readUInt32LE(0);
  }
  return new Float64Array();
}

/** The camera's software flips a frame, then turns it against the clock. */
function turnOf(setup: Buffer): Turn {
  const quarters = Math.round(setup.readInt32LE(SETUP.rotate) / 90) & 3;
  return {
    mirrorX: (setup.readUInt32LE(SETUP.flipH) !== 0) !== (quarters === 1 || quarters === 2),
    mirrorY: (setup.readUInt32LE(SETUP.flipV) !== 0) !== quarters >= 2,
    transpose: quarters % 2 === 1,
  };
}

function depthOf(setup: Buffer, { bits: stored }: Layout): Pick<Camera, 'bits' | 'levels'> {
  if (stored === 10) return { bits: 12, levels: LINEAR_LEVELS };
  const real = setup.readUInt32LE(SETUP.realBits);
  const bits = real >= 8 && real < stored ? real : stored;
  const [black, white] = [setup.readInt32LE(SETUP.black), setup.readInt32LE(SETUP.white)];
  const fits = black >= 0 && black < 2 ** bits / 4 && white >= 2 ** bits / 2 && white < 2 ** bits;
  return fits ? { bits, levels: { black, white } } : { bits };
}

async function describe(path: string, bytes: Bytes): Promise<Camera> {
  const file = await bytes.read(0, FILE.end);
  const compression = file.readUInt16LE(FILE.compression);
  if (!Object.values(COMPRESSION).includes(compression)) {
    throw new InputError(
      "The cine file is compressed. Save it as Cine Raw in the camera's software.",
    );
  }
  const frames = file.readUInt32LE(FILE.count);
  requireFrameCount(frames);
  const layout = layoutOf(await bytes.read(file.readUInt32LE(FILE.bitmap), BITMAP.end));
  const { setup, end } = await readSetup(bytes, file.readUInt32LE(FILE.setup));

  const [tableStart, width] = [
    file.readUInt32LE(FILE.offsets),
    file.readUInt16LE(FILE.version) ? 8 : 4,
  ];
  const table = await bytes.read(tableStart, width * frames);
  const offsets = Float64Array.from({ length: frames }, (_, frame) =>
    width === 8 ? Number(table.readBigUInt64LE(8 * frame)) : table.readUInt32LE(4 * frame),
  );
  const frameBytes = bytesOfFrame(layout);
  offsets.reduce((free, offset, frame) => {
    if (offset < free) throw damaged('video', `frame ${frame} overlaps what comes before it`);
    return offset + 8 + frameBytes;
  }, tableStart + table.length);
  bytes.require(offsets.at(-1)! + 8 + frameBytes);

  const turn = turnOf(setup);
  const fps =
    setup.readDoubleLE(SETUP.exactRate) ||
    setup.readUInt32LE(SETUP.rate) ||
    setup.readUInt16LE(SETUP.rate16);
  const step = Math.max(1, setup.readFloatLE(SETUP.decimation));
  return {
    container: 'cine',
    frames,
    ...turnedSize(layout, turn),
    ...depthOf(setup, layout),
    mosaic:
      compression === COMPRESSION.uninterpolated &&
      layout.channels === 1 &&
      setup[SETUP.colourFilter] !== 0,
    rate: rateOfStamps(await readSeconds(bytes, end, tableStart, frames), { fps, step }),
    ...inOneFile(path, async (opened, frame) => {
      // An annotation starts with its own length, and ends with that of the pixels.
      const noteBytes = (await opened.read(offsets[frame]!, 4)).readUInt32LE(0);
      const start = offsets[frame]! + noteBytes;
      const stored = noteBytes >= 8 && (await opened.read(start - 4, 4 + frameBytes));
      if (
        !stored ||
        stored.readUInt32LE(0) < frameBytes ||
        stored.readUInt32LE(0) >= frameBytes + 4 * layout.height + 64
      ) {
        throw damaged('video', `frame ${frame} is not of the size that its header says`);
      }
      const samples = unpack(stored.subarray(4), layout);
      const { data } = samples;
      if (layout.bits === 10) for (let i = 0; i < data.length; i++) data[i] = LINEAR[data[i]!]!;
      return turned(samples, turn);
    }),
  };
}

/** Phantom's `.cine`. */
export function describeCine(path: string): Promise<Camera> {
  return withBytes(path, 'video', (bytes) => describe(path, bytes));
}
