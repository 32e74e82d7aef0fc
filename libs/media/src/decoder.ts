import { availableParallelism } from 'node:os';
import { Transform } from 'node:stream';
import { InputError, type FrameRange, type Size } from '@rima/contracts';
import { bytesOfFrame, unpack, type Samples } from './camera/samples.js';
import { findFfmpeg, inputArguments, startFfmpeg } from './ffmpeg.js';
import type { VideoInfo } from './probe.js';
import { release } from './release.js';

interface Decoding {
  readonly filters: string;
  readonly wanted: number;
  readonly frameBytes: number;
  readonly signal?: AbortSignal;
}

/** A decoder hides damage by painting over it, and says so only in its log. */
const DAMAGE = /error while decoding|concealing|corrupt|invalid nal|damaged|mismatch|overread/i;

/** The decoder runs this far ahead of a reader that is busy. */
const AHEAD_BYTES = 32 * 1024 * 1024;
const SMALL_FRAME_PIXELS = 320 * 320;

/** Keeps the range, and numbers its frames afresh so that no time stamp can drop one. */
export function rangeFilter({ start, end }: FrameRange, fps = 25): string {
  return `trim=start_frame=${start}:end_frame=${end},settb=1/${fps},setpts=N`;
}

/** Threads cost half as much again on small frames, which only spare cores can make up for. */
function decoderThreads({ width, height }: Size): string {
  return width * height <= SMALL_FRAME_PIXELS && availableParallelism() <= 2 ? '1' : 'auto';
}

/** Cuts bytes into frames that each own their memory. A last, partial frame comes out short. */
function inFrames(length: number): Transform {
  const blank = (): Uint8Array => new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  let [data, filled] = [blank(), 0];
  return new Transform({
    readableObjectMode: true,
    readableHighWaterMark: Math.ceil(AHEAD_BYTES / length),
    transform(chunk: Buffer, _, done) {
      for (let read = 0; read < chunk.length;) {
        const copied = chunk.copy(data, filled, read);
        read += copied;
        filled += copied;
        if (filled < length) break;
        this.push(data);
        [data, filled] = [blank(), 0];
      }
      done();
      // The stream that gave the chunk may still ask for its length.
      queueMicrotask(() => release(chunk));
    },
    flush: (done) => done(null, filled > 0 ? data.subarray(0, filled) : null),
  });
}

/** The frames that come out of ffmpeg's filters. Throws if one is missing or damaged. */
export async function* decodeFrames(
  video: VideoInfo,
  { filters, wanted, frameBytes, signal }: Decoding,
): AsyncGenerator<Uint8Array> {
  const ffmpeg = await findFfmpeg();
  const run = startFfmpeg(
    ffmpeg,
    [
      ...['-v', 'warning', '-err_detect', 'crccheck', '-threads', decoderThreads(video)],
      ...['-filter_threads', '1', ...inputArguments(video.path), '-map', '0:V:0'],
      ...['-vf', filters, ...ffmpeg.everyFrame],
      ...['-frames:v', String(wanted), '-threads', '1', '-avioflags', 'direct'],
      ...['-f', 'rawvideo', '-'],
    ],
    signal,
  );
  try {
    const cut = inFrames(frameBytes);
    run.process.stdout.on('error', (error) => cut.destroy(error)).pipe(cut);
    let [count, isPartial] = [0, false];
    for await (const data of cut as AsyncIterable<Uint8Array>) {
      isPartial = data.length < frameBytes;
      if (!isPartial && ++count <= wanted) yield data;
    }
    const { ok, log } = await run.ended;
    signal?.throwIfAborted();
    if (run.process.signalCode) throw new Error(`ffmpeg was stopped by ${run.process.signalCode}`);
    if (!ok || count !== wanted || isPartial) {
      throw new InputError(
        `The video file is cut off or damaged, or changes its frame size: ${count} of ${wanted} ` +
          `frames could be decoded (codec ${video.codec}). Copy or export it again from the original.`,
      );
    }
    if (DAMAGE.test(log)) {
      throw new InputError(
        'The video file is damaged: some frames cannot be decoded whole. ' +
          'Copy or export it again from the original.',
      );
    }
  } finally {
    run.process.kill('SIGKILL');
    run.process.stdout.destroy();
  }
}

/** Every `step`th frame of a range, at the depth of more than 8 bits that the video has. */
export async function* decodeDeep(
  video: VideoInfo,
  { channels, bits }: NonNullable<VideoInfo['deep']>,
  { frames, step = 1, signal }: { frames: FrameRange; step?: number; signal?: AbortSignal },
): AsyncGenerator<Samples> {
  const layout = { width: video.width, height: video.height, channels, bits: 16 };
  const format = channels === 1 ? `gray${bits}le` : 'rgb48le';
  const filters = `${rangeFilter(frames)},select='not(mod(n,${step}))',format=${format}`;
  const wanted = Math.ceil((frames.end - frames.start) / step);
  for await (const bytes of decodeFrames(video, {
    filters,
    wanted,
    frameBytes: bytesOfFrame(layout),
    signal,
  })) {
    yield unpack(bytes, layout);
    release(bytes);
  }
}
