import { LONGEST_BUFFER_SECONDS, type CameraSettings } from '../settings.js';
import { SoundRing } from '../sound/ring.js';
import type { SoundSource } from '../sound/source.js';
import type { Camera, Format } from './camera.js';
import { CLIP_SAMPLE_RATE, type Clip } from './clip.js';

/** The exposure and gain at which the clip's pixels stay as they are. */
const NEUTRAL = { exposureUs: 245, gain: 2 };
const PULSE = { height: -0.3, samples: 4 };
const TICK_MS = 40;

/** Loops a clip in real time. Its sound has a pulse for each grabbed frame, and the clip's voice. */
export class ReplayCamera implements Camera {
  readonly kind = 'replay';
  readonly sound: SoundSource;
  private readonly samplesAFrame: number;
  private readonly startedAt = performance.now();
  private samples = 0;
  /** Frames count from the start of the clock. */
  private grab = { start: 0, end: 0 };
  private bufferFrames = 1;
  private brightness = 1;

  constructor(private readonly clip: Clip) {
    this.samplesAFrame = CLIP_SAMPLE_RATE / clip.fps;
    let timer: NodeJS.Timeout | undefined;
    this.sound = {
      ring: new SoundRing(CLIP_SAMPLE_RATE),
      problem: null,
      start: () => void (timer ??= setInterval(() => this.advance(), TICK_MS)),
      stop: async () => void (timer = void clearInterval(timer)),
    };
  }

  async open(): Promise<void> {}

  async configure(): Promise<void> {}

  async applySettings({ exposureUs, gain, bufferFrames }: CameraSettings): Promise<Format> {
    const { name, width, height, fps } = this.clip;
    this.brightness = (exposureUs / NEUTRAL.exposureUs) * Math.SQRT2 ** (gain - NEUTRAL.gain);
    this.bufferFrames = Math.min(bufferFrames, Math.floor(LONGEST_BUFFER_SECONDS * fps));
    return { name, width, height, channels: 1, fps, exposureUs, bufferFrames: this.bufferFrames };
  }

  async startGrabbing(): Promise<void> {
    this.grab = { start: this.nextFrame(), end: Infinity };
  }

  liveFrame(): Promise<Uint8Array> {
    return this.exposed(this.nextFrame());
  }

  async trigger(): Promise<void> {
    this.grab.end = Math.min(this.grab.end, this.nextFrame());
  }

  async isIdle(): Promise<boolean> {
    return this.grab.end < Infinity;
  }

  async triggerPosition(): Promise<number> {
    return (this.grab.end - this.grab.start) % this.bufferFrames;
  }

  stopGrabbing(): Promise<void> {
    return this.trigger();
  }

  frameFromMemory(place: number): Promise<Uint8Array> {
    const { start, end } = this.grab;
    const laps = Math.max(0, Math.floor((end - start - 1 - place) / this.bufferFrames));
    return this.exposed(start + laps * this.bufferFrames + place);
  }

  close(): Promise<void> {
    return this.trigger();
  }

  private async exposed(frame: number): Promise<Uint8Array> {
    const pixels = await this.clip.frame(frame % this.clip.frames);
    if (this.brightness === 1) return pixels;
    return pixels.map((grey) => Math.min(255, Math.round(grey * this.brightness)));
  }

  /** The first frame whose pulse has not begun to sound. */
  private nextFrame(): number {
    this.advance();
    return Math.ceil((this.samples + PULSE.samples / 2) / this.samplesAFrame);
  }

  /** Brings the sound up to the clock. */
  private advance(): void {
    const { ring } = this.sound;
    const now = Math.floor(((performance.now() - this.startedAt) / 1000) * CLIP_SAMPLE_RATE);
    const first = Math.max(this.samples, now - ring.capacity);
    const loop = this.clip.frames * this.samplesAFrame;
    const pairs = new Float32Array(2 * (now - first));
    for (let sample = first; sample < now; sample++) {
      pairs[2 * (sample - first)] = this.pulseAt(sample);
      pairs[2 * (sample - first) + 1] = this.clip.voice[Math.floor(sample % loop)] ?? 0;
    }
    ring.write(pairs);
    this.samples = now;
  }

  private pulseAt(sample: number): number {
    const frame = Math.round(sample / this.samplesAFrame);
    const offset = (sample - frame * this.samplesAFrame) / PULSE.samples;
    const isGrabbed = frame >= this.grab.start && frame < this.grab.end;
    return isGrabbed && Math.abs(offset) < 0.5 ? PULSE.height * Math.cos(Math.PI * offset) ** 2 : 0;
  }
}
