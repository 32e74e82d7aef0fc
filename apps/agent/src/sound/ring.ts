import type { Audio } from '@rima/media';
import { LONGEST_BUFFER_SECONDS } from '../settings.js';

const SECONDS = LONGEST_BUFFER_SECONDS + 10;

/** The latest seconds of two channels. A position counts the samples ever written to a channel. */
export class SoundRing {
  readonly capacity: number;
  private readonly pairs: Float32Array;
  private first = 0;
  private written = 0;

  constructor(readonly sampleRate: number) {
    this.capacity = SECONDS * sampleRate;
    this.pairs = new Float32Array(2 * this.capacity);
  }

  get position(): number {
    return this.written;
  }

  /** Takes the channels' samples in turn. */
  write(pairs: Float32Array): void {
    for (let i = 0; i < pairs.length; i++) {
      this.pairs[(2 * this.written + i) % this.pairs.length] = pairs[i]!;
    }
    this.written += pairs.length / 2;
  }

  /** Nothing that was written so far can be read after this. */
  forget(): void {
    this.first = this.written;
  }

  /** As much as is still held from `start` up to `end`. */
  read(start: number, end = this.written): Audio {
    const from = Math.max(Math.round(start), this.first, this.written - this.capacity);
    const length = Math.max(0, Math.min(end, this.written) - from);
    const channels = [0, 1].map((channel) =>
      new Float32Array(length).map(
        (_, i) => this.pairs[(2 * (from + i) + channel) % this.pairs.length]!,
      ),
    );
    return { sampleRate: this.sampleRate, channels };
  }
}
