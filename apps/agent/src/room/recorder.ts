import { createHash, randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Audio } from '@rima/media';
import { CameraFault, type Camera, type Format } from '../camera/camera.js';
import { FEWEST_FRAMES, type CameraSettings } from '../settings.js';
import type { SoundSource } from '../sound/source.js';

/** Longer than a sound card's delay, so that the end of one grab is not heard in the next. */
const QUIET_MS = 300;
/** A camera may take its first frame a moment after it has been started. */
const START_MS = 100;
const LEAD_SECONDS = 0.5;
const TAIL_SECONDS = 1;
const PATIENCE_MS = 5000;

/** A take in the camera's memory, with its sound. */
export interface Capture {
  readonly id: string;
  readonly at: Date;
  readonly format: Format;
  readonly frames: number;
  /** The place of its first frame in the camera's ring. */
  readonly firstPlace: number;
  readonly audio: Audio | null;
  readonly warnings: string[];
  /** Of its first and last frames. */
  readonly fingerprint: string;
}

interface Grab {
  readonly startedAt: number;
  /** When the camera was last known to be grabbing, and where the sound stood then. */
  seenAt: number;
  heardTo: number;
}

async function waitFor(isDone: () => boolean | Promise<boolean>): Promise<boolean> {
  const deadline = performance.now() + PATIENCE_MS;
  while (!(await isDone())) {
    if (performance.now() > deadline) return false;
    await pause(10);
  }
  return true;
}

/** Runs a camera and a sound source together. Calls must not overlap. */
export class Recorder {
  /** Null while the camera is closed. */
  format: Format | null = null;
  private grab: Grab | null = null;

  constructor(
    readonly camera: Camera,
    public sound: SoundSource | null,
  ) {}

  /** The share of the ring that is sure to be filled; null unless the camera is grabbing. */
  get filled(): number | null {
    return this.grab && this.freshFrames(this.grab) / this.format!.bufferFrames;
  }

  async connect(settings: CameraSettings): Promise<void> {
    await this.camera.open();
    await this.camera.configure();
    await this.apply(settings);
  }

  async apply(settings: CameraSettings): Promise<void> {
    await this.disarm();
    this.format = await this.camera.applySettings(settings);
  }

  async disconnect(): Promise<void> {
    [this.format, this.grab] = [null, null];
    await this.camera.close();
  }

  async disarm(): Promise<void> {
    this.grab = null;
    await this.camera.stopGrabbing();
  }

  /** Starts afresh: no earlier frame or sound can enter the next take. */
  async arm(): Promise<void> {
    await this.disarm();
    await pause(QUIET_MS);
    this.sound?.ring.forget();
    await this.camera.startGrabbing();
    const now = performance.now();
    this.grab = { startedAt: now, seenAt: now, heardTo: this.sound?.ring.position ?? 0 };
  }

  async isTriggered(): Promise<boolean> {
    if (!this.grab) return false;
    const sighting = { seenAt: performance.now(), heardTo: this.sound?.ring.position ?? 0 };
    if (await this.camera.isIdle()) return true;
    Object.assign(this.grab, sighting);
    return false;
  }

  async trigger(): Promise<void> {
    if (await this.isTriggered()) return;
    await this.camera.trigger();
    if (await waitFor(() => this.camera.isIdle())) return;
    throw new CameraFault('The camera does not stop at the trigger. Switch it off and on.');
  }

  /** After a trigger. Null if it came before there was anything to keep. */
  async collect(): Promise<Capture | null> {
    const [grab, format, at] = [this.grab!, this.format!, new Date()];
    const frames = this.freshFrames(grab);
    const position = await this.camera.triggerPosition();
    await this.disarm();
    if (frames < FEWEST_FRAMES) return null;
    const firstPlace = (position + format.bufferFrames - frames) % format.bufferFrames;
    const place = { format, frames, firstPlace };
    const sound = await this.soundOf(grab, frames / format.fps);
    return { id: randomUUID(), at, ...place, ...sound, fingerprint: await this.fingerprint(place) };
  }

  /** `frame` counts from the take's first. */
  frameOf(take: Pick<Capture, 'format' | 'firstPlace'>, frame: number): Promise<Uint8Array> {
    return this.camera.frameFromMemory((take.firstPlace + frame) % take.format.bufferFrames);
  }

  /** A camera that was without power has other content in its memory. */
  async stillHolds(take: Capture): Promise<boolean> {
    return (await this.fingerprint(take)) === take.fingerprint;
  }

  private async fingerprint(
    take: Pick<Capture, 'format' | 'firstPlace' | 'frames'>,
  ): Promise<string> {
    const hash = createHash('sha256');
    for (const frame of [0, take.frames - 1]) hash.update(await this.frameOf(take, frame));
    return hash.digest('hex');
  }

  /** Until the ring has wrapped, the rest of it still holds the take before. */
  private freshFrames({ startedAt, seenAt }: Grab): number {
    const { fps, bufferFrames } = this.format!;
    const frames = Math.floor(((seenAt - startedAt - START_MS) / 1000) * fps);
    return Math.min(bufferFrames, Math.max(0, frames));
  }

  private async soundOf(grab: Grab, seconds: number): Promise<Pick<Capture, 'audio' | 'warnings'>> {
    const { sound } = this;
    if (!sound) return { audio: null, warnings: [] };
    const { ring } = sound;
    const end = ring.position + TAIL_SECONDS * ring.sampleRate;
    await waitFor(() => ring.position >= end || sound.problem !== null);
    const audio = ring.read(grab.heardTo - (seconds + LEAD_SECONDS) * ring.sampleRate, end);
    // Sound that breaks off could end before the trigger, and would then be matched to other frames.
    if (ring.position < end || audio.channels[0]!.length < TAIL_SECONDS * ring.sampleRate) {
      return { audio: null, warnings: ['This take has no sound: the audio device gave none.'] };
    }
    const isShort = audio.channels[0]!.length < (seconds + TAIL_SECONDS - 0.1) * ring.sampleRate;
    const warning = 'The sound had a gap, and covers only the end of this take.';
    return { audio, warnings: isShort ? [warning] : [] };
  }
}
