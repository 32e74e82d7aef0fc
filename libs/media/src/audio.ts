import { writeFile } from 'node:fs/promises';
import { InputError } from '@rima/contracts';
import { readBigEndianWav } from './big-endian-wav.js';
import { withBytes } from './bytes.js';
import { fileTag, requireWholeFile } from './container.js';
import { inputArguments, runFfmpeg } from './ffmpeg.js';

export interface Audio {
  readonly sampleRate: number;
  /** Full scale is ±1. */
  readonly channels: Float32Array[];
}

export interface AudioFile extends Audio {
  readonly codec: string;
  readonly lossless: boolean;
}

const MAX_SAMPLES = 100_000_000;

function requireLength(samples: number): void {
  if (samples < MAX_SAMPLES) return;
  throw new InputError(`The audio has ${MAX_SAMPLES} samples or more, which is over the limit.`);
}

async function decode(path: string): Promise<AudioFile> {
  // Sun's AU is the plainest format that states its rate and channels on a pipe.
  const { ok, log, output } = await runFfmpeg([
    ...[...inputArguments(path), '-map', '0:a:0', '-map_metadata', '-1'],
    ...['-c:a', 'pcm_f32be', '-fs', String(4 * MAX_SAMPLES), '-f', 'au', '-'],
  ]);
  const codec = /^\s*Stream #0:\d+.*?: Audio: (\w+)/m.exec(log)?.[1];
  if (!codec) {
    throw new InputError(
      'The audio file holds no sound that Rima can read. It reads WAV and FLAC.',
    );
  }
  if (!ok || output.length < 24 || /error while decoding|decoding error/i.test(log)) {
    throw new InputError('The audio file is cut off or damaged. Copy it again from the original.');
  }
  requireLength(output.length / 4);
  const view = new DataView(output.buffer, output.byteOffset, output.length);
  const [start, sampleRate, count] = [view.getUint32(4), view.getUint32(16), view.getUint32(20)];
  const length = Math.floor((output.length - start) / 4 / count);
  const channels = Array.from({ length: count }, (_, channel) => {
    const samples = new Float32Array(length);
    for (let i = 0; i < length; i++)
      samples[i] = view.getFloat32(start + 4 * (i * count + channel));
    return samples;
  });
  const lossless = /^(pcm_[suf]\d|flac|alac|wavpack)/.test(codec);
  return { sampleRate, channels, codec, lossless };
}

/** Every channel of a sound file, or of the sound in a video, at its own rate. */
export async function readAudio(path: string): Promise<AudioFile> {
  await requireWholeFile(path, 'audio');
  if (!(await fileTag(path)).startsWith('RIFX')) return decode(path);
  return withBytes(path, 'audio', (bytes) => readBigEndianWav(bytes, requireLength));
}

/** A WAV of 32-bit floats. */
export async function writeWav(path: string, { sampleRate, channels }: Audio): Promise<void> {
  const [count, length] = [channels.length, channels[0]?.length ?? 0];
  const file = Buffer.alloc(58 + 4 * count * length);
  file.write('RIFF', 0);
  file.writeUInt32LE(file.length - 8, 4);
  file.write('WAVEfmt ', 8);
  file.writeUInt32LE(18, 16);
  file.writeUInt16LE(3, 20);
  file.writeUInt16LE(count, 22);
  file.writeUInt32LE(sampleRate, 24);
  file.writeUInt32LE(sampleRate * count * 4, 28);
  file.writeUInt16LE(count * 4, 32);
  file.writeUInt16LE(32, 34);
  file.write('fact', 38);
  file.writeUInt32LE(4, 42);
  file.writeUInt32LE(length, 46);
  file.write('data', 50);
  file.writeUInt32LE(file.length - 58, 54);
  channels.forEach((samples, channel) => {
    samples.forEach((sample, i) => file.writeFloatLE(sample, 58 + 4 * (i * count + channel)));
  });
  await writeFile(path, file);
}

/** The bytes of a mono WAV of 16-bit samples. */
export function encodeWav(samples: Int16Array, sampleRate: number): Buffer {
  const file = Buffer.alloc(44 + 2 * samples.length);
  file.write('RIFF', 0);
  file.writeUInt32LE(file.length - 8, 4);
  file.write('WAVEfmt ', 8);
  file.writeUInt32LE(16, 16);
  file.writeUInt16LE(1, 20);
  file.writeUInt16LE(1, 22);
  file.writeUInt32LE(sampleRate, 24);
  file.writeUInt32LE(2 * sampleRate, 28);
  file.writeUInt16LE(2, 32);
  file.writeUInt16LE(16, 34);
  file.write('data', 36);
  file.writeUInt32LE(2 * samples.length, 40);
  samples.forEach((sample, i) => file.writeInt16LE(sample, 44 + 2 * i));
  return file;
}
