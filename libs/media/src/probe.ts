import { InputError, type Size } from '@rima/contracts';
import { fileTag, requireFile, requireWholeFile } from './container.js';
import { inputArguments, runFfmpeg } from './ffmpeg.js';

export interface VideoInfo extends Size {
  readonly path: string;
  readonly frames: number;
  /** What the file says, which is often only a playback rate. */
  readonly fps: number | null;
  /** Whether the frames' time stamps are evenly spaced and fine enough to state a high rate. */
  readonly exactFps: boolean;
  readonly container: string;
  readonly codec: string;
  readonly hasAudio: boolean;
  /** Whether brightness is a plane of its own, in bytes from 16 (black) to 235 (white). */
  readonly limitedLuma: boolean;
}

const MAX_SIDE_PX = 8192;
const MAX_FRAMES = 500_000;
const DISCARDED_PACKET = 0x4;
/** The copied stream's line. Metadata, which is indented further, cannot pass for it. */
const LIMITED_LUMA =
  /^Output #0[^]*^ {2,4}Stream #0:0\S*: Video: [^,]*, yuv4[24][024]p(,|\((?!pc))/m;

const ONLY_SOUND = 'The file is not a video: it holds only sound.';

async function whyUnreadable(path: string, log: string): Promise<string> {
  const tag = await fileTag(path);
  if (tag.slice(4, 8) === 'ftyp' && /moov atom not found/.test(log)) {
    return 'The video file is cut off: the index at its end is missing. Copy or export it again from the original.';
  }
  if (/^Input #0/m.test(log) && /Stream #0.*: Audio/.test(log)) {
    return ONLY_SOUND;
  }
  if (/^Input #0/m.test(log))
    return 'The video file is damaged: it holds no frame that can be read.';
  if (/^(\x89PNG|\xff\xd8\xff|BM)/.test(tag))
    return 'The file is not a video, but a single picture.';
  return 'The file is not a video that Rima can read. It reads MP4, MOV, AVI and MKV.';
}

/** The time stamps in ffmpeg's `framecrc` listing, in order of display. */
function timeStamps(listing: string): number[] {
  return listing
    .split('\n')
    .filter((line) => /^0,/.test(line))
    .filter((line) => !(parseInt(/F=0x(\w+)/.exec(line)?.[1] ?? '0', 16) & DISCARDED_PACKET))
    .map((line) => line.split(',').map(Number))
    .map(([, decoded, shown]) => (shown! > -(2 ** 62) ? shown! : decoded!))
    .sort((a, b) => a - b);
}

function rateOf(stamps: number[], ticksPerSecond: number): { fps: number | null; even: boolean } {
  const span = stamps.at(-1)! - stamps[0]!;
  if (!(span > 0)) return { fps: null, even: false };
  const step = span / (stamps.length - 1);
  const offGrid = stamps.reduce(
    (most, t, i) => Math.max(most, Math.abs(t - stamps[0]! - i * step)),
    0,
  );
  const fps = ticksPerSecond / step;
  // Stamps that were rounded to whole ticks leave the span uncertain by one.
  const isWhole = offGrid > 0 && Math.abs(fps - Math.round(fps)) <= fps / span;
  return {
    fps: isWhole ? Math.round(fps) : Number(fps.toPrecision(8)),
    even: offGrid < step / 4,
  };
}

/** Counts the frames without decoding them. */
export async function probeVideo(path: string): Promise<VideoInfo> {
  await requireWholeFile(path, 'video');
  const { ok, log, output } = await runFfmpeg([
    ...inputArguments(path),
    ...['-map', '0:V:0', '-c', 'copy', '-frames:v', String(MAX_FRAMES + 1), '-f', 'framecrc', '-'],
  ]);
  const listing = output.toString('latin1');
  const stamps = timeStamps(listing);
  const [, across = 0, down = 0] = /#dimensions 0: (\d+)x(\d+)/.exec(listing)?.map(Number) ?? [];
  if (!ok || stamps.length === 0 || !across) throw new InputError(await whyUnreadable(path, log));
  if (stamps.length > MAX_FRAMES) {
    throw new InputError(`The video has more than ${MAX_FRAMES} frames, which is the limit.`);
  }
  if (Math.max(across, down) > MAX_SIDE_PX) {
    throw new InputError(
      `The frames are ${across}×${down}; the limit is ${MAX_SIDE_PX} pixels a side.`,
    );
  }
  const [, tick = 0, second = 0] = /#tb 0: (\d+)\/(\d+)/.exec(listing)?.map(Number) ?? [];
  const { fps, even } = rateOf(stamps, second / tick);
  const sideways = /displaymatrix: rotation of -?(90|270)\./i.test(log);
  const container = /^Input #0, (\w+)/m.exec(log)?.[1] ?? 'unknown';
  return {
    path,
    frames: stamps.length,
    width: sideways ? down : across,
    height: sideways ? across : down,
    fps,
    // Matroska counts in milliseconds: 4,000 frames a second can come out as an even 1,000.
    // Into an AVI, ffmpeg writes 600 in place of any rate over 1,000.
    exactFps:
      even &&
      (['mov', 'nut', 'yuv4mpegpipe'].includes(container) || (container === 'avi' && fps !== 600)),
    container,
    codec: /#codec_id 0: (\w+)/.exec(listing)?.[1] ?? 'unknown',
    hasAudio: /^\s*Stream #0:\d+.*: Audio:/m.test(log),
    limitedLuma: LIMITED_LUMA.test(log),
  };
}

/** Null for a file that holds only sound. */
export async function probeIfVideo(path: string): Promise<VideoInfo | null> {
  await requireFile(path, 'input');
  if (/^(RIF[FX]|RF64).{4}WAVE|^fLaC/s.test(await fileTag(path))) return null;
  return probeVideo(path).catch((error: unknown) => {
    if (error instanceof InputError && error.message === ONLY_SOUND) return null;
    throw error;
  });
}
