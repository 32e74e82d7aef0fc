import { findReference, momentaryF0 } from '@rima/acoustics';
import { standardDeviation } from '@rima/signal';
import type { SoundRing } from './ring.js';

const WINDOW_SECONDS = 0.1;
const CLIPPING_HELD_SECONDS = 1;
const CLIPPED = 0.99;
const FLOOR_DB = -60;

export interface Reading {
  /** The microphone's peak against full scale, from −60. */
  readonly levelDb: number;
  readonly isClipping: boolean;
  readonly f0: number | null;
  /** Whether a channel has the camera's frame pulses, at the capture rate. */
  readonly hasPulses: boolean;
}

const peakOf = (samples: Float32Array): number =>
  samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);

/** The live display of a ring's last moment. */
export class Meter {
  /** The other channel than that of the pulses, once they have been heard. */
  private voiceChannel?: number;

  constructor(private readonly ring: SoundRing) {}

  read(fps: number | null): Reading {
    const { position, sampleRate } = this.ring;
    const { channels } = this.ring.read(position - CLIPPING_HELD_SECONDS * sampleRate);
    const length = Math.round(WINDOW_SECONDS * sampleRate);
    const latest = channels.map((samples) => samples.subarray(-length));
    if (latest[0]!.length < length) {
      return { levelDb: FLOOR_DB, isClipping: false, f0: null, hasPulses: false };
    }
    const reference = findReference(latest, sampleRate, fps);
    if (reference?.matchesFps) this.voiceChannel = 1 - reference.channel;
    const voice =
      this.voiceChannel ?? Number(standardDeviation(latest[1]!) >= standardDeviation(latest[0]!));
    const levelDb = Math.max(FLOOR_DB, 20 * Math.log10(peakOf(latest[voice]!)));
    return {
      levelDb,
      isClipping: peakOf(channels[voice]!) >= CLIPPED,
      f0: levelDb > FLOOR_DB ? momentaryF0(latest[voice]!, sampleRate) : null,
      hasPulses: Boolean(reference?.matchesFps),
    };
  }
}
