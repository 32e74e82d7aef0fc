import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { encodeVideo, findFfmpeg } from '@rima/media';
import { createPhantom } from '@rima/phantom';

export const CAPTURE_FPS = 4000;
export const F0_HZ = 190;
/** Nineteen whole cycles, so that the loop has no seam. */
const LOOP_FRAMES = 400;
const NOISE_GREY_LEVELS = 4;
const CODEC = ['-c:v', 'libx264', '-preset', 'fast', '-crf', '18', '-pix_fmt', 'yuv420p'];
const CACHE = fileURLToPath(new URL('../../../node_modules/.cache/rima-bench', import.meta.url));

export interface Clip {
  readonly width: number;
  readonly height: number;
  /** A multiple of 400. */
  readonly frames: number;
}

export async function ffmpeg(...args: string[]): Promise<void> {
  await promisify(execFile)((await findFfmpeg()).path, ['-v', 'error', '-nostdin', '-y', ...args]);
}

/** Encoding a large loop takes minutes, so it is kept until the phantom or the encoder changes. */
async function makeLoop(folder: string, { width, height }: Clip): Promise<string> {
  const settings = {
    ...{ f0: F0_HZ, jitterPercent: 0, shimmerPercent: 0, fps: CAPTURE_FPS },
    ...{ width, height, frames: LOOP_FRAMES, noise: NOISE_GREY_LEVELS },
  };
  const hash = createHash('sha256');
  hash.update(JSON.stringify([settings, CODEC, (await findFfmpeg()).version]));
  // A cycle of frames stands for them all.
  const cycle = createPhantom({ ...settings, frames: Math.ceil(CAPTURE_FPS / F0_HZ) });
  for (const { data } of cycle.frames()) hash.update(data);
  const loop = join(CACHE, `${width}x${height}-${hash.digest('hex').slice(0, 16)}.mp4`);
  if (existsSync(loop)) return loop;
  const [raw, partial] = [join(folder, 'raw.mp4'), `${loop}.partial`];
  await encodeVideo(raw, createPhantom(settings).frames(), { fps: 25, lossless: true });
  await mkdir(CACHE, { recursive: true });
  await ffmpeg('-i', raw, ...CODEC, '-f', 'mp4', partial);
  await rename(partial, loop);
  await rm(raw);
  return loop;
}

/** A phantom with sensor noise, as H.264 at a playback rate, the way cameras export it. */
export async function makeClip(folder: string, clip: Clip): Promise<string> {
  const path = join(folder, 'clip.mp4');
  const repeats = String(clip.frames / LOOP_FRAMES - 1);
  await ffmpeg('-stream_loop', repeats, '-i', await makeLoop(folder, clip), '-c', 'copy', path);
  return path;
}
