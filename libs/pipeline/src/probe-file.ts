import { probeIfVideo, readAudio, readSidecar } from '@rima/media';
import { chooseCaptureRate, type CaptureRate } from './capture-rate.js';

export interface VideoFacts {
  readonly frames: number;
  readonly width: number;
  readonly height: number;
  /** The capture rate where one is known; else the header's, which may be a playback rate. */
  readonly fps: number | null;
  readonly headerFps: number | null;
  /** What an analysis would use unless told otherwise. */
  readonly captureFps: number | null;
  readonly fpsSource: CaptureRate['source'];
  readonly container: string;
  readonly codec: string;
  /** In use in each sample, where Rima itself brings them to eight. */
  readonly bits?: number;
  readonly hasAudio: boolean;
}

export interface AudioFacts {
  readonly sampleRate: number;
  readonly channels: number;
  /** Of each channel. */
  readonly samples: number;
  readonly codec: string;
  readonly lossless: boolean;
}

async function audioFacts(path: string): Promise<AudioFacts> {
  const { sampleRate, channels, codec, lossless } = await readAudio(path);
  return { sampleRate, channels: channels.length, samples: channels[0]!.length, codec, lossless };
}

export async function probeFile(path: string): Promise<VideoFacts | AudioFacts> {
  const video = await probeIfVideo(path);
  if (!video) return audioFacts(path);
  const { frames, width, height, container, codec, hasAudio } = video;
  const { fps, source } = chooseCaptureRate({
    sidecar: (await readSidecar(path))?.fps,
    header: video,
  });
  return {
    frames,
    width,
    height,
    fps: fps ?? video.fps,
    headerFps: video.fps,
    captureFps: fps,
    fpsSource: source,
    container,
    codec,
    ...(video.levels && { bits: Math.ceil(Math.log2(video.levels.white + 1)) }),
    hasAudio,
  };
}
