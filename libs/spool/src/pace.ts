import { setTimeout as sleep } from 'node:timers/promises';

const MOST_BYTES = 2 ** 16;
const STEPS_A_SECOND = 10;
/** Timers run late; this much is made up for. */
const SLACK_MS = 50;

/** Lets bytes out no faster than a limit, which may change at any time. */
export class Pace {
  bytesPerSecond: number | null = null;
  private dueAt = 0;

  async *through(content: Uint8Array, onSent: (bytes: number) => void): AsyncIterable<Uint8Array> {
    for (let at = 0; at < content.length;) {
      const limit = this.bytesPerSecond;
      const size = Math.min(MOST_BYTES, Math.ceil((limit || Infinity) / STEPS_A_SECOND));
      const piece = content.subarray(at, at + size);
      if (limit) {
        const now = performance.now();
        this.dueAt = Math.max(this.dueAt, now - SLACK_MS) + (1000 * piece.length) / limit;
        if (this.dueAt > now) await sleep(this.dueAt - now);
      }
      yield piece;
      onSent((at += piece.length));
    }
  }
}
