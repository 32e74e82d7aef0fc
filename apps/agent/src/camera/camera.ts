import { InputError, type Size } from '@rima/contracts';
import type { CameraSettings } from '../settings.js';
import type { SoundSource } from '../sound/source.js';

/** What the camera does in fact, which may differ from what it was asked for. */
export interface Format extends Size {
  readonly name: string;
  /** Grey, or red, green and blue. */
  readonly channels: 1 | 3;
  readonly fps: number;
  readonly exposureUs: number;
  readonly bufferFrames: number;
}

/** The camera is out of reach or out of order, and must be opened again. */
export class CameraFault extends InputError {}

/**
 * A camera that records into a ring until it is triggered. Calls must not overlap. Frames are
 * eight bits a channel, row by row, and belong to the caller.
 */
export interface Camera {
  readonly kind: 'idt' | 'replay' | 'none';
  /** Stands in for the room's sound card. */
  readonly sound?: SoundSource;
  open(): Promise<void>;
  /** Sets what never changes. */
  configure(): Promise<void>;
  applySettings(settings: CameraSettings): Promise<Format>;
  startGrabbing(): Promise<void>;
  liveFrame(): Promise<Uint8Array>;
  /** Does what the trigger input does. */
  trigger(): Promise<void>;
  /** Whether a trigger has ended the grabbing. */
  isIdle(): Promise<boolean>;
  /** The place in the ring that follows the newest frame. */
  triggerPosition(): Promise<number>;
  stopGrabbing(): Promise<void>;
  frameFromMemory(place: number): Promise<Uint8Array>;
  /** Never fails. */
  close(): Promise<void>;
}
