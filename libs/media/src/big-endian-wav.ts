import { InputError } from '@rima/contracts';
import type { AudioFile } from './audio.js';
import type { Bytes } from './bytes.js';
import { damaged } from './limits.js';

const MAX_CHUNKS = 1000;
const FORMAT = { integer: 1, float: 3, extensible: 0xfffe };

type ReadSample = (data: Buffer, at: number) => number;

function sampleReader(format: number, bytes: number): [codec: string, read: ReadSample] {
  if (format === FORMAT.float && bytes === 4)
    return ['pcm_f32be', (data, at) => data.readFloatBE(at)];
  if (format === FORMAT.float && bytes === 8)
    return ['pcm_f64be', (data, at) => data.readDoubleBE(at)];
  if (format === FORMAT.integer && bytes === 1)
    return ['pcm_u8', (data, at) => data[at]! / 128 - 1];
  if (format === FORMAT.integer && [2, 3, 4].includes(bytes)) {
    return [`pcm_s${8 * bytes}be`, (data, at) => data.readIntBE(at, bytes) / 2 ** (8 * bytes - 1)];
  }
  throw new InputError(
    'The audio file is a kind of big-endian WAV (RIFX) that Rima cannot read. Export it as a usual WAV, or as FLAC.',
  );
}

async function findChunk(bytes: Bytes, name: string): Promise<{ start: number; length: number }> {
  for (let start = 12, chunk = 0; start + 8 <= bytes.size && chunk < MAX_CHUNKS; chunk++) {
    const head = await bytes.read(start, 8);
    const length = head.readUInt32BE(4);
    if (head.toString('latin1', 0, 4) === name) return { start: start + 8, length };
    start += 8 + length + (length % 2);
  }
  throw damaged('audio', `this big-endian WAV has no "${name.trim()}" part`);
}

/** RIFX, of which ffmpeg refuses some kinds and takes the others for little-endian. */
export async function readBigEndianWav(
  bytes: Bytes,
  requireLength: (samples: number) => void,
): Promise<AudioFile> {
  const { start, length } = await findChunk(bytes, 'fmt ');
  const header = Buffer.concat([await bytes.read(start, Math.min(length, 28))], 28);
  const [count, sampleRate, blockBytes] = [
    header.readUInt16BE(2),
    header.readUInt32BE(4),
    header.readUInt16BE(12),
  ];
  // Writers disagree on the byte order of the extensible format's identifier.
  const format =
    header.readUInt16BE(0) === FORMAT.extensible
      ? Math.max(...header.subarray(24))
      : header.readUInt16BE(0);
  const [codec, read] = sampleReader(format, blockBytes / count);
  if (sampleRate === 0) throw damaged('audio', 'its sampling rate is 0');
  const sound = await findChunk(bytes, 'data');
  const samples = Math.floor(sound.length / blockBytes);
  bytes.require(sound.start + sound.length);
  requireLength(samples * count);
  const data = await bytes.read(sound.start, sound.length);
  const channels = Array.from({ length: count }, (_, channel) =>
    new Float32Array(samples).map((_, i) =>
      read(data, i * blockBytes + (channel * blockBytes) / count),
    ),
  );
  return { sampleRate, channels, codec, lossless: true };
}
