import { setTimeout as pause } from 'node:timers/promises';
import { findFfmpeg, startFfmpeg } from '@rima/media';
import { deviceArguments } from './devices.js';
import { SoundRing } from './ring.js';
import type { SoundSource } from './source.js';

const PAIR_BYTES = 8;
const BLOCK_SAMPLES = 800;
const RETRY_MS = 2000;
const SILENT_MS = 10_000;
/** ffmpeg's words for samples that the computer was too busy to take. */
const DROPPED = /xrun|too full/i;

/** A sound card's two channels, through ffmpeg. It opens a lost device again by itself. */
export class Microphone implements SoundSource {
  readonly ring: SoundRing;
  problem: string | null = null;
  private readonly stopping = new AbortController();
  private running?: Promise<void>;

  constructor(
    private readonly device: string,
    sampleRate: number,
  ) {
    this.ring = new SoundRing(sampleRate);
  }

  start(): void {
    this.running ??= this.keepListening();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async keepListening(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      const cause = await this.listen().catch((error: Error) => error.message);
      const name = this.device ? `audio device "${this.device}"` : 'default audio device';
      if (signal.aborted) return;
      const problem =
        `The ${name} gives no sound (${cause}). ` +
        'Plug it in, or choose another device or sample rate under Settings.';
      if (!this.problem) console.error(problem);
      this.problem = problem;
      await pause(RETRY_MS, undefined, { signal }).catch(() => {});
    }
  }

  /** Resolves to the reason why the sound has ended. */
  private async listen(): Promise<string> {
    const { ring } = this;
    const { process: child, ended } = startFfmpeg(
      await findFfmpeg(),
      [
        ...['-v', 'warning', '-probesize', '32'],
        ...(await deviceArguments(this.device, ring.sampleRate)),
        // A card may give a few samples at a time, and each write costs a system call.
        ...['-af', `asetnsamples=n=${BLOCK_SAMPLES}:p=0`],
        ...['-ac', '2', '-ar', String(ring.sampleRate), '-flush_packets', '1', '-f', 'f32le', '-'],
      ],
      this.stopping.signal,
    );
    // A gap would shift the sound against the frames, so what came before one is of no use.
    child.stderr.on('data', (text: string) => DROPPED.test(text) && ring.forget());
    const watchdog = setTimeout(() => child.kill('SIGKILL'), SILENT_MS);
    let rest = Buffer.alloc(0);
    child.stdout.on('data', (chunk: Buffer) => {
      watchdog.refresh();
      if (this.problem) ring.forget();
      this.problem = null;
      const bytes = Buffer.concat([rest, chunk]);
      const whole = bytes.length - (bytes.length % PAIR_BYTES);
      ring.write(new Float32Array(Uint8Array.from(bytes.subarray(0, whole)).buffer));
      rest = bytes.subarray(whole);
    });
    const { log } = await ended.catch((error: Error) => ({ log: error.message }));
    clearTimeout(watchdog);
    const cause = /(cannot|could not) .*/i.exec(log)?.[0] ?? log.trim().split('\n').at(-1)!;
    return (!child.killed && cause.trim()) || 'it has stopped';
  }
}
