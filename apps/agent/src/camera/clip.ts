import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { open, rm } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { cutToFrames, findReference, voiceChannel } from '@rima/acoustics';
import { InputError, type GreyImage, type Size } from '@rima/contracts';
import { probeVideo, readAudio, readFrames, readSidecar, type Audio } from '@rima/media';
import { createPhantom } from '@rima/phantom';
import { resample, sum } from '@rima/signal';
import { statedRate } from '../stated-rate.js';

export const CLIP_SAMPLE_RATE = 80_000;
const MOST_BYTES = 2 ** 32;
const FPS = { least: 200, most: 10_000 };
const SEAM_FRAMES = 24;

/** What the replay camera loops. */
export interface Clip extends Size {
  readonly name: string;
  readonly fps: number;
  readonly frames: number;
  /** From the first frame on. It may end early. */
  readonly voice: Float64Array;
  frame(index: number): Promise<Uint8Array>;
}

/** Keeps decoded frames in a file that has no name, and so ends with the process. */
async function store(
  frames: Iterable<GreyImage> | AsyncIterable<GreyImage>,
  { width, height }: Size,
  folder: string,
): Promise<Pick<Clip, 'width' | 'height' | 'frame'>> {
  const path = join(folder, `replay-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await rm(path);
  try {
    for await (const { data } of frames) await file.appendFile(data);
  } catch (error) {
    await file.close();
    throw error;
  }
  const bytes = width * height;
  const frame = async (index: number): Promise<Uint8Array> =>
    (await file.read(new Uint8Array(bytes), 0, bytes, index * bytes)).buffer;
  return { width, height, frame };
}

function voiceOf(
  { channels, sampleRate }: Audio,
  fps: number,
  video: { frames: number; framesAfter?: number },
): Float64Array {
  const reference = findReference(channels, sampleRate, fps);
  const cut = reference && cutToFrames(reference, video);
  const start = cut && 'startSample' in cut ? cut.startSample : 0;
  const voice = channels[voiceChannel(channels, sampleRate, reference?.channel ?? null)]!;
  const during = voice.subarray(start, start + Math.ceil((video.frames / fps) * sampleRate) + 1);
  return resample(during, sampleRate, CLIP_SAMPLE_RATE);
}

/** The frame of the second half that goes on most as the first does, so that the loop has no jolt. */
function bestSeam(areaPx: readonly number[]): number {
  const start = areaPx.slice(0, SEAM_FRAMES);
  const misfits = areaPx
    .slice(0, -SEAM_FRAMES)
    .map((_, seam) =>
      seam < areaPx.length / 2
        ? Infinity
        : sum(start.map((area, i) => Math.abs(area - areaPx[seam + i]!))),
    );
  return misfits.indexOf(Math.min(...misfits));
}

export async function phantomClip(folder: string): Promise<Clip> {
  const phantom = createPhantom({ frames: 800 });
  const { video, areaPx } = phantom.truth;
  return {
    ...(await store(phantom.frames(), video, folder)),
    name: 'Replay of the phantom',
    fps: video.fps,
    frames: bestSeam(areaPx),
    voice: voiceOf(phantom.audio(), video.fps, video),
  };
}

/** With the sound of `NAME.wav` beside it, or its own. */
export async function videoClip(path: string, folder: string, givenFps?: number): Promise<Clip> {
  const video = await probeVideo(path);
  const sidecar = await readSidecar(path);
  const fps = givenFps ?? (await statedRate(video)) ?? 0;
  if (fps < FPS.least || fps > FPS.most) {
    throw new InputError(
      `The replay camera needs a capture rate from ${FPS.least} to ${FPS.most} frames a second. Give the video's with --fps.`,
    );
  }
  if (video.frames * video.width * video.height > MOST_BYTES) {
    throw new InputError('The replay camera loops 4 GB of frames at most. Give a shorter video.');
  }
  const beside = `${path.slice(0, path.length - extname(path).length).replace(/_lossless$/i, '')}.wav`;
  const sound = existsSync(beside) ? beside : video.hasAudio && path;
  const { totalFrames = 0, endFrame = 0 } = sidecar?.selection ?? {};
  const { frames } = video;
  const voice = sound
    ? voiceOf(await readAudio(sound), fps, { frames, framesAfter: totalFrames - endFrame })
    : new Float64Array();
  const stored = await store(readFrames(video), video, folder);
  return { ...stored, name: 'Replay of a video', fps, frames, voice };
}
