import { LOWEST_CAMERA_FPS, readSidecar, type VideoInfo } from '@rima/media';

/** The capture rate, if a video or its companions state one. */
export async function statedRate(video: VideoInfo): Promise<number | undefined> {
  const { path, cameraRate, exactFps, fps } = video;
  const own = exactFps && fps && fps >= LOWEST_CAMERA_FPS ? fps : undefined;
  return (await readSidecar(path))?.fps ?? cameraRate?.fps ?? own;
}
