import { expected, number } from './checks.js';
import { Handle } from './handle.js';
import type { Project } from './project.js';
import type { Timers } from './timers.js';

/** Playing stops this long after the last note, so that a script which follows it comes to an end. */
const RUN_OUT_SECONDS = 10;

/** A silent transport, which moves with the timers' clock. */
export class PlaybackControl extends Handle {
  #playing = false;
  #loop: { begin: number; end: number } | undefined;
  #began = 0;
  #head = 0;
  #sinceMs = 0;

  constructor(
    private readonly project: Project,
    private readonly timers: Timers,
  ) {
    super();
  }

  play(): void {
    if (this.getStatus() === 'stopped') this.#began = this.#head;
    this.#playing = true;
    this.#loop = undefined;
  }

  pause(): void {
    this.#advance();
    this.#playing = false;
    this.#loop = undefined;
  }

  stop(): void {
    if (this.getStatus() !== 'stopped') this.#head = this.#began;
    this.pause();
  }

  seek(seconds: unknown): void {
    this.#advance();
    this.#head = Math.max(0, number(seconds));
  }

  loop(from: unknown, to: unknown): void {
    const [begin, end] = [number(from), number(to)];
    if (end <= begin) expected(`an end after ${begin}`, to);
    this.#advance();
    if (this.#head < begin || this.#head >= end) this.#head = begin;
    this.play();
    this.#loop = { begin, end };
  }

  getPlayhead(): number {
    this.#advance();
    return this.#head;
  }

  getStatus(): string {
    this.#advance();
    return this.#playing ? (this.#loop ? 'looping' : 'playing') : 'stopped';
  }

  #advance(): void {
    const elapsed = (this.timers.nowMs - this.#sinceMs) / 1000;
    this.#sinceMs = this.timers.nowMs;
    if (!this.#playing || elapsed === 0) return;
    const head = this.#head + elapsed;
    if (this.#loop) {
      const { begin, end } = this.#loop;
      this.#head = head < end ? head : begin + ((head - begin) % (end - begin));
      return;
    }
    const last = this.project.getTimeAxis().getSecondsFromBlick(this.project.getDuration());
    const limit = Math.max(last, this.#began) + RUN_OUT_SECONDS;
    this.#playing = head < limit;
    this.#head = Math.min(head, Math.max(limit, this.#head));
  }
}
