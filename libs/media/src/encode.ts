import { pipeline } from 'node:stream/promises';
import { asFile, findFfmpeg, startFfmpeg } from './ffmpeg.js';
import type { Raster } from './pictures.js';

async function* inTurn<T>(items: Iterable<T> | AsyncIterable<T>): AsyncGenerator<T> {
  yield* items;
}

/** H.264 in MP4, with `fps` in its header. `lossless` keeps every grey or colour value. */
export async function encodeVideo(
  path: string,
  frames: Iterable<Raster> | AsyncIterable<Raster>,
  { fps, lossless = false }: { fps: number; lossless?: boolean },
): Promise<void> {
  const source = inTurn(frames);
  const first = await source.next();
  if (first.done) throw new RangeError('A video needs at least one frame');
  const { width, height, data } = first.value;
  const yuv = width % 2 || height % 2 ? 'yuvj444p' : 'yuvj420p';
  const [given, codec, stored] =
    data.length === width * height ? ['gray', 'libx264', yuv] : ['rgb24', 'libx264rgb', 'rgb24'];
  const run = startFfmpeg(await findFfmpeg(), [
    ...['-v', 'error', '-f', 'rawvideo', '-pix_fmt', given, '-s', `${width}x${height}`],
    ...['-framerate', String(fps), '-i', 'pipe:0', '-c:v', codec, '-preset', 'superfast'],
    // A fixed quantiser: a quality factor would grow coarser with the frame rate.
    ...['-qp', lossless ? '0' : '18', '-threads', '2', '-bf', '0'],
    ...['-pix_fmt', stored],
    ...['-movflags', '+faststart', '-f', 'mp4', '-y', asFile(path)],
  ]);
  async function* bytes(): AsyncGenerator<Uint8Array> {
    yield data.slice();
    for await (const frame of source) yield frame.data.slice();
  }
  const failure = await pipeline(bytes(), run.process.stdin).catch((error: Error) => error);
  const { ok, log } = await run.ended;
  if (!ok) throw new Error(`ffmpeg could not write the video: ${log.trim()}`);
  if (failure) throw failure;
}
