import type { SoundRing } from './ring.js';

/** Fills its ring with two channels, from `start` until `stop`. */
export interface SoundSource {
  readonly ring: SoundRing;
  /** Why nothing is heard, and what to do. */
  readonly problem: string | null;
  start(): void;
  stop(): Promise<void>;
}
