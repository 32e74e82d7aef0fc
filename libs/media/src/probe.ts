import { InputError, type Finding, type Size } from '@rima/contracts';
import type { Camera } from './camera/camera.js';
import { describeCamera } from './camera/describe.js';
import { findLevels, samplingStep, type Levels } from './camera/grey.js';
import { rateOfExport, readPhotronHeader } from './camera/photron-header.js';
import { findPhotronHeader } from './camera/photron.js';
import { rateOfRoundedStamps, type CameraRate } from './camera/rate.js';
import { readCamera } from './camera/read.js';
import { fileTag, isFolder, requireFile, requireWholeFile } from './container.js';
import { decodeDeep } from './decoder.js';
import { inputArguments, runFfmpeg } from './ffmpeg.js';
import { MAX_FRAMES, requireFrameCount, requireFrameSize } from './limits.js';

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
  /** Whether each pixel is a number in a table of colours. */
  readonly hasPalette?: boolean;
  readonly cameraRate?: CameraRate;
  /** What reading the file has raised. */
  readonly findings: readonly Finding[];
  /** The files that hold the frames, in order. */
  readonly paths: readonly string[];
  /** A camera's header that is a file of its own. */
  readonly headerPath?: string;
  /** Set if Rima reads the frames without ffmpeg. */
  readonly camera?: Camera;
  /** Set if ffmpeg decodes grey or RGB of more than 8 bits. */
  readonly deep?: { readonly channels: 1 | 3; readonly bits: number };
  /** Set with either of the two above. */
  readonly levels?: Levels;
}

const DISCARDED_PACKET = 0x4;
/** The copied stream's line. Metadata, which is indented further, cannot pass for it. */
const LIMITED_LUMA =
  /^Output #0[^]*^ {2,4}Stream #0:0\S*: Video: [^,]*, yuv4[24][024]p(,|\((?!pc))/m;
const PALETTE = /^Output #0[^]*^ {2,4}Stream #0:0\S*: Video: [^,]*, pal8/m;
const DEEP_FORMAT =
  /^Output #0[^]*^ {2,4}Stream #0:0\S*: Video: [^,]*, (?:gray(9|1\d)|(?:rgb|bgr)(?:48|a64)|gbra?p16)[lb]e/m;
const PLAYLIST = /^(\xef\xbb\xbf)?(#EXTM3U|ffconcat|\[playlist\]|<\?xml|<MPD|v=0)/i;

const ONLY_SOUND = 'The file is not a video: it holds only sound.';

async function whyUnreadable(path: string, log: string): Promise<string> {
  const tag = await fileTag(path);
  if (tag.slice(4, 8) === 'ftyp' && /moov atom not found/.test(log)) {
    return 'The video file is cut off: the index at its end is missing. Copy or export it again from the original.';
  }
  if (
    /^Input #0/m.test(log) &&
    /Stream #0.*: Audio/.test(log) &&
    !/Stream #0.*: Video(?!.*attached pic)/.test(log)
  ) {
    return ONLY_SOUND;
  }
  if (/^Input #0/m.test(log))
    return 'The video file is damaged: it holds no frame that can be read.';
  if (/^(\x89PNG|\xff\xd8\xff|BM)/.test(tag))
    return 'The file is not a video, but a single picture.';
  if (PLAYLIST.test(tag)) {
    return 'The file is not a video, but a playlist or other text. Rima opens no file or address that it names: give the video itself.';
  }
  return 'The file is not a video that Rima can read. It reads MP4, MOV, AVI, MKV, Phantom .cine, Photron .mraw, Norpix .seq, TIFF stacks and numbered pictures.';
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
async function probeContainer(path: string): Promise<VideoInfo> {
  await requireWholeFile(path, 'video');
  const { ok, log, output } = await runFfmpeg([
    ...inputArguments(path),
    ...['-map', '0:V:0', '-c', 'copy', '-frames:v', String(MAX_FRAMES + 1), '-f', 'framecrc', '-'],
  ]);
  const listing = output.toString('latin1');
  const stamps = timeStamps(listing);
  const [, across = 0, down = 0] = /#dimensions 0: (\d+)x(\d+)/.exec(listing)?.map(Number) ?? [];
  if (!ok || stamps.length === 0 || !across) throw new InputError(await whyUnreadable(path, log));
  requireFrameCount(stamps.length);
  requireFrameSize({ width: across, height: down });
  const [, tick = 0, second = 0] = /#tb 0: (\d+)\/(\d+)/.exec(listing)?.map(Number) ?? [];
  const { fps, even } = rateOf(stamps, second / tick);
  const sideways = /displaymatrix: rotation of -?(90|270)\./i.test(log);
  const container = /^Input #0, (\w+)/m.exec(log)?.[1] ?? 'unknown';
  const cameraRate =
    container === 'matroska' ? rateOfRoundedStamps(stamps, second / tick) : undefined;
  const deep = DEEP_FORMAT.exec(log);
  return {
    path,
    paths: [path],
    findings: [],
    frames: stamps.length,
    width: sideways ? down : across,
    height: sideways ? across : down,
    fps: cameraRate?.fps ?? fps,
    cameraRate,
    // Into an AVI, ffmpeg writes 600 in place of any rate over 1,000.
    exactFps:
      even &&
      (['mov', 'nut', 'yuv4mpegpipe'].includes(container) || (container === 'avi' && fps !== 600)),
    container,
    codec: /#codec_id 0: (\w+)/.exec(listing)?.[1] ?? 'unknown',
    hasAudio: /^\s*Stream #0:\d+.*: Audio:/m.test(log),
    limitedLuma: LIMITED_LUMA.test(log),
    hasPalette: PALETTE.test(log),
    ...(deep && { deep: { channels: deep[1] ? 1 : 3, bits: Number(deep[1] ?? 16) } }),
  };
}

function ofCamera(path: string, camera: Camera): VideoInfo {
  const { container, frames, width, height, rate, paths, headerPath } = camera;
  return {
    ...{ path, paths, headerPath, container, frames, width, height, camera },
    fps: rate?.headerFps ?? null,
    exactFps: false,
    cameraRate: rate,
    findings: camera.findings ?? [],
    codec: camera.mosaic ? 'bayer' : 'raw',
    hasAudio: false,
    limitedLuma: false,
  };
}

async function withLevels(video: VideoInfo): Promise<VideoInfo> {
  const { camera, deep } = video;
  const [frames, step] = [{ start: 0, end: video.frames }, samplingStep(video.frames)];
  if (camera)
    return { ...video, levels: await findLevels(camera, readCamera(camera, frames, step)) };
  if (!deep) return video;
  const sampled = deep.bits < 16 ? [] : decodeDeep(video, deep, { frames, step });
  return { ...video, levels: await findLevels(deep, sampled) };
}

/** Photron's software saves its header beside an AVI or TIFF too. */
async function withPhotronRate(video: VideoInfo): Promise<VideoInfo> {
  const headerPath =
    !video.camera?.rate && !video.headerPath && (await findPhotronHeader(video.path));
  if (!headerPath) return video;
  const { rate, findings } = await rateOfExport(readPhotronHeader(headerPath), video.frames);
  return {
    ...video,
    headerPath,
    cameraRate: rate ?? video.cameraRate,
    findings: [...video.findings, ...findings],
  };
}

/** A video file, a camera's own file, or a folder or ZIP archive of numbered pictures. */
export async function probeVideo(path: string): Promise<VideoInfo> {
  const camera = await describeCamera(path);
  return withLevels(
    await withPhotronRate(camera ? ofCamera(path, camera) : await probeContainer(path)),
  );
}

/** Null for a file that holds only sound. */
export async function probeIfVideo(path: string): Promise<VideoInfo | null> {
  if (!(await isFolder(path))) {
    await requireFile(path, 'input');
    if (/^(RIF[FX]|RF64).{4}WAVE|^fLaC/s.test(await fileTag(path))) return null;
  }
  return probeVideo(path).catch((error: unknown) => {
    if (error instanceof InputError && error.message === ONLY_SOUND) return null;
    throw error;
  });
}
