import type { Finding, Size } from '@rima/contracts';
import { openBytes, type Bytes } from '../bytes.js';
import type { Levels } from './grey.js';
import type { CameraRate } from './rate.js';
import type { Samples } from './samples.js';

export interface FrameReader {
  /** Several reads may be under way at once. */
  read(frame: number): Promise<Samples>;
  close(): Promise<void>;
}

/** A recording in a format that Rima reads without ffmpeg. The size is that of the upright frames. */
export interface Camera extends Size {
  readonly container: string;
  readonly frames: number;
  /** How many of a sample's low bits are said to be in use. */
  readonly bits: number;
  readonly levels?: Levels;
  /** Whether the samples lie under a Bayer filter. */
  readonly mosaic?: boolean;
  readonly rate?: CameraRate;
  /** The files that hold the frames, in order. */
  readonly paths: readonly string[];
  /** A header that is a file of its own. */
  readonly headerPath?: string;
  readonly findings?: readonly Finding[];
  open(): Promise<FrameReader>;
  /** What the user knows a frame by, if not by its number. */
  nameOf?(frame: number): string;
}

export function inOneFile(
  path: string,
  read: (bytes: Bytes, frame: number) => Promise<Samples>,
): Pick<Camera, 'paths' | 'open'> {
  return {
    paths: [path],
    async open() {
      const bytes = await openBytes(path, 'video');
      return { read: (frame) => read(bytes, frame), close: () => bytes.close() };
    },
  };
}
