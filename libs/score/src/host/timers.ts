import { countWhile } from '../sorted.js';
import type { Callback } from './checks.js';

interface Timer {
  readonly dueMs: number;
  readonly callback: Callback;
  readonly args: readonly unknown[];
}

/** Callbacks in the order of their times. Nobody waits: the clock jumps to the next one. */
export class Timers {
  nowMs = 0;
  private finished = false;
  /** The next is last. */
  private readonly pending: Timer[] = [];

  add(delayMs: number, callback: Callback, ...args: unknown[]): void {
    const { pending } = this;
    const dueMs = this.nowMs + Math.max(0, delayMs);
    const index = countWhile(pending.length, (i) => pending[i]!.dueMs > dueMs);
    pending.splice(index, 0, { dueMs, callback, args });
  }

  next(): Timer | undefined {
    const timer = this.finished ? undefined : this.pending.pop();
    if (timer) this.nowMs = timer.dueMs;
    return timer;
  }

  finish(): void {
    this.finished = true;
  }
}
