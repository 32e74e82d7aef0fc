import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { InputError, type FrameRange } from '@rima/contracts';
import { rangeFilter } from './decoder.js';
import { findFfmpeg, inputArguments, startFfmpeg } from './ffmpeg.js';
import { renderFrames } from './frames.js';
import type { Raster } from './pictures.js';
import type { VideoInfo } from './probe.js';

const MOST_SIDE_PX = 768;
/** On ffmpeg's scale, from 2 (finest) to 31. */
const QUANTISER = 3;
/** After 0xff, this byte ends a picture. JPEG escapes it in the data, and no tag is let in. */
const END_OF_IMAGE = 0xd9;

interface Source {
  readonly input: string[];
  /** The wanted frames, as ffmpeg counts them. */
  readonly range: FrameRange;
  readonly piped?: AsyncIterable<Uint8Array>;
}

/** Frames that Rima brings to eight bits itself are shown as it measured them. */
async function sourceOf(video: VideoInfo, frames: FrameRange): Promise<Source> {
  if (!video.levels) return { input: inputArguments(video.path), range: frames };
  const pictures = renderFrames(video, { frames }, true);
  const { width, height, data } = (await pictures.next()).value as Raster;
  async function* piped(): AsyncGenerator<Uint8Array> {
    yield data;
    for await (const picture of pictures) {
      if (picture.data.length === data.length) yield picture.data;
      else
        throw new InputError(
          'Some frames are grey, and others in colour. Export them again alike.',
        );
    }
  }
  const format = data.length === width * height ? 'gray' : 'rgb24';
  return {
    input: ['-f', 'rawvideo', '-pix_fmt', format, '-s', `${width}x${height}`, '-i', 'pipe:0'],
    range: { start: 0, end: frames.end - frames.start },
    piped: piped(),
  };
}

/**
 * Writes one JPEG after another, one for each frame of the range, and returns their lengths in
 * bytes. They are for looking: nothing is measured on them.
 */
export async function writeJpegs(
  video: VideoInfo,
  frames: FrameRange,
  path: string,
): Promise<number[]> {
  const wanted = frames.end - frames.start;
  const scale = Math.min(1, MOST_SIDE_PX / Math.max(video.width, video.height));
  const size = [video.width, video.height].map((side) => Math.max(1, Math.round(side * scale)));
  const { input, range, piped } = await sourceOf(video, frames);
  const filters = [
    rangeFilter(range, 25),
    'sidedata=mode=delete',
    `scale=${size.join(':')}:flags=bicubic+full_chroma_inp:out_color_matrix=bt601:out_range=pc,format=yuvj420p,setsar=1`,
  ];
  const ffmpeg = await findFfmpeg();
  const run = startFfmpeg(ffmpeg, [
    ...['-v', 'error', ...input, '-map', '0:V:0', '-map_metadata', '-1'],
    ...['-vf', filters.join(), ...ffmpeg.everyFrame, '-frames:v', String(wanted)],
    ...['-c:v', 'mjpeg', '-q:v', String(QUANTISER), '-threads', '1', '-flags', '+bitexact'],
    ...['-enc_time_base', '1/25', '-f', 'image2pipe', '-'],
  ]);

  const sizes: number[] = [];
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let [start, lastByte] = [0, 0];
    for await (const chunk of chunks) {
      for (let at = -1; (at = chunk.indexOf(END_OF_IMAGE, at + 1)) >= 0;) {
        if ((chunk[at - 1] ?? lastByte) !== 0xff) continue;
        sizes.push(at + 1 - start);
        start = at + 1;
      }
      start -= chunk.length;
      lastByte = chunk.at(-1)!;
      yield chunk;
    }
  }
  try {
    await Promise.all([
      // If ffmpeg stops reading, its log says why.
      piped &&
        pipeline(piped, run.process.stdin).catch((error: unknown) => {
          if (error instanceof InputError) throw error;
        }),
      pipeline(run.process.stdout, counted, createWriteStream(path)),
    ]);
    const { ok, log } = await run.ended;
    if (ok && sizes.length === wanted) return sizes;
    throw new Error(`ffmpeg made pictures of ${sizes.length} of ${wanted} frames. ${log.trim()}`);
  } finally {
    run.process.kill('SIGKILL');
  }
}
