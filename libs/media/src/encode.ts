import { pipeline } from 'node:stream/promises';
import { asFile, findFfmpeg, startFfmpeg } from './ffmpeg.js';
import type { Raster } from './pictures.js';

async function* inTurn<T>(items: Iterable<T> | AsyncIterable<T>): AsyncGenerator<T> {
  yield* items;
}

const isGrey = ({ width, height, data }: Raster): boolean => data.length === width * height;

async function encode(
  path: string,
  frames: Iterable<Raster> | AsyncIterable<Raster>,
  fps: number,
  optionsFor: (first: Raster) => string[],
): Promise<void> {
  const source = inTurn(frames);
  const first = await source.next();
  if (first.done) throw new RangeError('A video needs at least one frame');
  const { width, height, data } = first.value;
  const format = isGrey(first.value) ? 'gray' : 'rgb24';
  const run = startFfmpeg(await findFfmpeg(), [
    ...['-v', 'error', '-f', 'rawvideo', '-pix_fmt', format, '-s', `${width}x${height}`],
    ...['-framerate', String(fps), '-i', 'pipe:0', '-preset', 'superfast'],
    ...['-bf', '0', ...optionsFor(first.value)],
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

/** H.264 in MP4, with `fps` in its header. `lossless` keeps every grey or colour value. */
export function encodeVideo(
  path: string,
  frames: Iterable<Raster> | AsyncIterable<Raster>,
  { fps, lossless = false }: { fps: number; lossless?: boolean },
): Promise<void> {
  return encode(path, frames, fps, (first) => {
    const yuv = first.width % 2 || first.height % 2 ? 'yuvj444p' : 'yuvj420p';
    const [codec, stored] = isGrey(first) ? ['libx264', yuv] : ['libx264rgb', 'rgb24'];
    // A fixed quantiser: a quality factor would grow coarser with the frame rate.
    return ['-c:v', codec, '-qp', lossless ? '0' : '18', '-threads', '2', '-pix_fmt', stored];
  });
}

/** RGB frames with even sides, as the plain kind of H.264 that slide programs and QuickTime ask for. */
export function encodeClip(
  path: string,
  frames: AsyncIterable<Raster>,
  fps: number,
): Promise<void> {
  return encode(path, frames, fps, () => [
    ...['-c:v', 'libx264', '-qp', '20', '-threads', '1', '-profile:v', 'main', '-g', '30'],
    ...['-vf', 'scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,setsar=1'],
    ...['-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'bt709'],
  ]);
}
