import { readSidecar, type VideoInfo } from '@rima/media';

/** Below it, a file's rate is taken for a playback rate. */
export const LEAST_FPS = 200;

/** The capture rate, if a video or its companions state one. */
export async function statedRate(video: VideoInfo): Promise<number | undefined> {
  const own = video.exactFps && video.fps! >= LEAST_FPS ? video.fps! : undefined;
  return (await readSidecar(video.path))?.fps ?? own;
}
