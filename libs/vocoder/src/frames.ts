import { InputError } from '@rima/contracts';
import { nextPowerOfTwo } from '@rima/signal';

export const FRAME_SECONDS = 0.005;
export const LOWEST_F0_HZ = 20;

/** Frame i is centred at i · frameSeconds. */
export interface Framing {
  readonly sampleRate: number;
  /** 5 ms unless given. */
  readonly frameSeconds?: number;
}

/** Samples from one frame to the next; not always a whole number. */
export function hopOf({ sampleRate, frameSeconds = FRAME_SECONDS }: Framing): number {
  if (!(sampleRate >= 8000 && sampleRate <= 192_000)) {
    throw new InputError(`The sample rate must be 8000 to 192000 Hz, got ${sampleRate}.`);
  }
  if (!(frameSeconds >= 0.0005 && frameSeconds <= 0.1)) {
    throw new InputError(`Frames must be 0.0005 to 0.1 s apart, got ${frameSeconds}.`);
  }
  return sampleRate * frameSeconds;
}

/** A spectrum has half as many bins, plus one: 513 at 24 kHz, and 1025 at 44.1 and 48 kHz. */
export function fftSizeFor(sampleRate: number): number {
  return nextPowerOfTwo(0.042 * sampleRate);
}

export function checkFinite(values: ArrayLike<number>, what: string): void {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw new InputError(`${what} holds ${values[i]} at ${i}.`);
  }
}

export function checkF0(f0: ArrayLike<number>, sampleRate: number): void {
  for (let frame = 0; frame < f0.length; frame++) {
    const hz = f0[frame]!;
    if (hz === 0 || (hz >= LOWEST_F0_HZ && hz <= sampleRate / 3)) continue;
    throw new InputError(
      `F0 must be 0 (unvoiced) or ${LOWEST_F0_HZ} to ${Math.floor(sampleRate / 3)} Hz, got ${hz} in frame ${frame}.`,
    );
  }
}

/** The stretches of voiced frames; `end` is not included. */
export function voicedRuns(f0: ArrayLike<number>): { start: number; end: number }[] {
  const runs = [];
  for (let start = 0; start < f0.length; start++) {
    if (!f0[start]) continue;
    let end = start;
    while (f0[end]) end++;
    runs.push({ start, end });
    start = end;
  }
  return runs;
}

/** F0 between the frames of a voiced run, and held beyond its ends. */
export function f0At(f0: ArrayLike<number>, start: number, end: number, frame: number): number {
  if (frame <= start) return f0[start]!;
  if (frame >= end - 1) return f0[end - 1]!;
  const below = Math.floor(frame);
  return f0[below]! + (f0[below + 1]! - f0[below]!) * (frame - below);
}
