import { InputError } from '@rima/contracts';
import { withBytes, type Bytes } from '../bytes.js';
import { damaged, requireFrameCount, requireFrameSize } from '../limits.js';
import { inOneFile, type Camera } from './camera.js';
import { rateOfStamps } from './rate.js';
import { bytesOfFrame, paddedTo, unpack } from './samples.js';

/** Byte offsets in the header, as in the StreamPix manual's "The NorPix Sequence File Format". */
const HEADER = {
  version: 28,
  width: 548,
  height: 552,
  bitCount: 556,
  realBits: 560,
  imageBytes: 564,
  format: 568,
  frames: 572,
  spacing: 580,
  rate: 584,
  compression: 620,
  end: 1024,
};
const STAMP_BYTES = 8;

interface Format {
  readonly channels: number;
  readonly mosaic?: boolean;
  readonly blueFirst?: boolean;
  readonly bigEndian?: boolean;
  /** Whether the bits in use are the high ones. */
  readonly high?: boolean;
}

const FORMATS: Record<number, Format> = {
  100: { channels: 1 },
  101: { channels: 1, mosaic: true },
  112: { channels: 1, high: true },
  113: { channels: 1, high: true, mosaic: true },
  114: { channels: 1, high: true, bigEndian: true },
  115: { channels: 1, high: true, bigEndian: true, mosaic: true },
  200: { channels: 3, blueFirst: true },
  400: { channels: 3 },
  500: { channels: 4, blueFirst: true },
};

/** Seconds, milliseconds and microseconds follow each frame. */
async function readSeconds(bytes: Bytes, starts: readonly number[]): Promise<Float64Array> {
  const seconds = new Float64Array(starts.length);
  const origin = (await bytes.read(starts[0]!, 4)).readUInt32LE(0);
  for (const [frame, start] of starts.entries()) {
    const stamp = await bytes.read(start, STAMP_BYTES);
    seconds[frame] =
      stamp.readUInt32LE(0) - origin + stamp.readUInt16LE(4) / 1e3 + stamp.readUInt16LE(6) / 1e6;
  }
  return seconds;
}

/** A recording in a loop overwrites its oldest frames, and so starts in the middle of the file. */
function oldestFrame(seconds: Float64Array): number {
  if (seconds.at(-1)! >= seconds[0]!) return 0;
  return seconds.findIndex((time) => time < seconds[0]!);
}

async function describe(path: string, bytes: Bytes): Promise<Camera> {
  const header = await bytes.read(0, HEADER.end);
  const field = (name: keyof typeof HEADER): number => header.readUInt32LE(HEADER[name]);
  const format = FORMATS[field('format')];
  const bits = field('bitCount') / (format?.channels ?? 1);
  if (!format || field('compression') !== 0 || (bits !== 8 && bits !== 16)) {
    throw new InputError(
      `The sequence is compressed, or its pixels are of a kind that Rima cannot read (format ${field('format')}, ${field('bitCount')} bits). ` +
        'Export it from StreamPix as an uncompressed AVI or as TIFF.',
    );
  }
  const [size, frames] = [{ width: field('width'), height: field('height') }, field('frames')];
  requireFrameSize(size);
  requireFrameCount(frames);
  const [imageBytes, spacing] = [field('imageBytes'), field('spacing')];
  const layout = paddedTo({ ...size, ...format, bits }, imageBytes);
  if (bytesOfFrame(layout) > imageBytes || imageBytes + STAMP_BYTES > spacing) {
    throw damaged('video', 'its frames do not fit the room that its header gives them');
  }
  const startOf = (frame: number): number =>
    (field('version') >= 5 ? 8192 : HEADER.end) + frame * spacing;
  bytes.require(startOf(frames - 1) + imageBytes + STAMP_BYTES);

  const stamps = await readSeconds(
    bytes,
    Array.from({ length: frames }, (_, frame) => startOf(frame) + imageBytes),
  );
  const oldest = oldestFrame(stamps);
  const placeOf = (frame: number): number => (oldest + frame) % frames;
  const seconds = stamps.map((_, frame) => stamps[placeOf(frame)]! - stamps[oldest]!);
  const real = field('realBits');
  return {
    container: 'seq',
    frames,
    ...size,
    bits: !format.high && real >= 8 && real < bits ? real : bits,
    mosaic: format.mosaic,
    rate: rateOfStamps(seconds, { fps: header.readDoubleLE(HEADER.rate) }),
    ...inOneFile(path, async (opened, frame) =>
      unpack(await opened.read(startOf(placeOf(frame)), bytesOfFrame(layout)), layout),
    ),
  };
}

/** Norpix's `.seq`, uncompressed. */
export function describeSequence(path: string): Promise<Camera> {
  return withBytes(path, 'video', (bytes) => describe(path, bytes));
}
