import type { TakePatient, VoiceTask } from '@rima/contracts';
import type { Connection, Take } from '@rima/spool';
import type { Camera, Format } from './camera/camera.js';
import type { Settings } from './settings.js';
import type { Reading } from './sound/meter.js';

export interface OpenTake {
  readonly id: string;
  readonly format: Format;
  readonly frames: number;
  readonly warnings: readonly string[];
  /** From 0 to 1 while it is being saved. */
  readonly savedShare: number | null;
}

/** What the page asks for several times a second. */
export interface RoomView {
  readonly patient: TakePatient | null;
  readonly task: VoiceTask;
  readonly settings: Settings;
  readonly camera: Camera['kind'];
  readonly format: Format | null;
  readonly cameraProblem: string | null;
  /** The share of the buffer; null unless the camera is recording. */
  readonly filled: number | null;
  /** Between the trigger and the end of the sound. */
  readonly isCollecting: boolean;
  readonly take: OpenTake | null;
  readonly sound: Reading | null;
  readonly soundProblem: string | null;
}

export interface SpoolView {
  readonly connection: Connection;
  readonly takes: readonly Take[];
  readonly warnings: readonly string[];
  readonly watch: WatchView | null;
}

export interface WatchView {
  readonly folder: string;
  /** Recordings that are being written, or have not been still for long enough. */
  readonly arriving: number;
  readonly problems: readonly string[];
}
