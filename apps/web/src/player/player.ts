import type { Film, FrameRange, View } from '@rima/contracts';
import { clamp, cycleFrames, samePhase, startOf, stepCycle } from './cycles';
import { FrameSource, type Frame } from './frame-source';
import { PLAIN_LOOK, type Look } from './look';

export interface PlayerState {
  /** The index that was asked for; `shown` follows it. */
  readonly wanted: number;
  /** Picture, outline and cursor all come from this, so they cannot disagree. */
  readonly shown?: Frame;
  readonly error?: Error;
  readonly isPlaying: boolean;
  /** Frames a second. */
  readonly speed: number;
  readonly loop?: FrameRange;
  /** The indices that the plots show. */
  readonly window: FrameRange;
  readonly look: Look;
  /** Where the kymogram crosses the midline, from 0 (posterior) to 1. */
  readonly kymogramAt: number;
}

const LEAST_WINDOW = 8;
/** A slow network slows the film down. Frames are skipped only as far as a screen this quick needs it. */
const SCREEN_HZ = 60;

export class Player {
  state: PlayerState;
  readonly frames: number;
  /** Shown at the same phase as this one. */
  private follower?: Player;
  private readonly source: FrameSource;
  private readonly listeners = new Set<() => void>();
  private isLoading = false;
  /** `wanted` before rounding, so that steps by cycle keep their phase. */
  private place: number;
  private animation = 0;

  /** Without a view, as for a rater, it is a plain film. */
  constructor(
    readonly folder: string,
    readonly film: Film,
    readonly view?: View,
  ) {
    this.source = new FrameSource(folder, film, view);
    this.frames = film.sizes.length;
    const { window, index } = view
      ? startOf(view)
      : { window: { start: 0, end: this.frames }, index: 0 };
    this.place = index;
    this.state = {
      wanted: index,
      window,
      isPlaying: false,
      speed: 15,
      look: PLAIN_LOOK,
      kymogramAt: 0.5,
    };
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  set(changes: Partial<Pick<PlayerState, 'speed' | 'kymogramAt'>>): void {
    this.update(changes);
  }

  setLook(changes: Partial<Look>): void {
    this.update({ look: { ...this.state.look, ...changes } });
  }

  lead(follower?: Player): void {
    this.follower = follower;
    void this.load();
  }

  /** Pauses there. */
  seek(index: number): void {
    this.pause();
    const { loop } = this.state;
    if (loop && (index < loop.start || index >= loop.end)) this.update({ loop: undefined });
    this.goTo(index);
  }

  step(by: number): void {
    this.seek(this.state.wanted + by);
  }

  stepCycle(by: 1 | -1): void {
    this.seek(stepCycle(this.view?.cycles ?? [], this.place, by));
  }

  toggleLoop(): void {
    const loop = this.state.loop
      ? undefined
      : cycleFrames(this.view?.cycles ?? [], this.state.wanted);
    this.update({ loop });
    if (loop) this.play();
  }

  togglePlay(): void {
    if (this.state.isPlaying) this.pause();
    else this.play();
  }

  play(): void {
    cancelAnimationFrame(this.animation);
    this.update({ isPlaying: true });
    let [last, due] = [performance.now(), 0];
    const tick = (now: number): void => {
      const { speed, wanted, loop: { start, end } = { start: 0, end: this.frames } } = this.state;
      due = Math.min(
        due + (Math.max(0, now - last) * speed) / 1000,
        Math.ceil(speed / SCREEN_HZ) + 0.99,
      );
      last = now;
      if (due >= 1 && !this.isLoading) {
        const next = wanted + Math.floor(due);
        due %= 1;
        this.goTo(next < start ? start : start + ((next - start) % (end - start)));
        this.source.prefetch(this.state.wanted, Math.ceil(speed / 2));
      }
      this.animation = requestAnimationFrame(tick);
    };
    this.animation = requestAnimationFrame(tick);
  }

  pause(): void {
    cancelAnimationFrame(this.animation);
    if (this.state.isPlaying) this.update({ isPlaying: false });
  }

  /** Sets the plots' window, and brings the cursor into it. */
  show({ start, end }: FrameRange): void {
    const window = this.windowOf(start, end - start);
    this.update({ window });
    const { wanted } = this.state;
    if (wanted < window.start || wanted >= window.end)
      this.seek(clamp(start, window.start, window.end - 1));
  }

  /** Around the cursor. */
  zoom(factor: number): void {
    const {
      wanted,
      window: { start, end },
    } = this.state;
    const length = clamp((end - start) / factor, LEAST_WINDOW, this.frames);
    this.update({
      window: this.windowOf(
        wanted - Math.floor(((wanted - start) * length) / (end - start)),
        length,
      ),
    });
  }

  private windowOf(first: number, frames: number): FrameRange {
    const length = Math.min(this.frames, Math.max(LEAST_WINDOW, Math.round(frames)));
    const start = clamp(Math.round(first), 0, this.frames - length);
    return { start, end: start + length };
  }

  private goTo(index: number): void {
    this.place = clamp(index, 0, this.frames - 1);
    this.update({ wanted: Math.round(this.place) });
    void this.load();
  }

  /** One frame at a time, and always the latest that is wanted, so that scrubbing builds no queue. */
  private async load(): Promise<void> {
    if (this.isLoading) return;
    const {
      follower,
      view,
      state: { wanted },
    } = this;
    const paired = view && follower?.view && samePhase(view, follower.view, wanted);
    this.isLoading = true;
    try {
      const [own, other] = await Promise.all([
        this.source.load(wanted),
        follower?.source.load(paired ?? follower.state.wanted),
      ]);
      this.present(own);
      if (other) {
        follower!.update({ wanted: other.index });
        follower!.present(other);
      }
    } catch (error) {
      this.pause();
      this.update({ error: error as Error });
    }
    this.isLoading = false;
    if (wanted !== this.state.wanted || follower !== this.follower) await this.load();
  }

  private present(shown: Frame): void {
    const { window, shown: before, isPlaying, wanted } = this.state;
    const length = window.end - window.start;
    const isInView = shown.index >= window.start && shown.index < window.end;
    const turned = (): FrameRange =>
      this.windowOf(shown.index - Math.floor(length * (isPlaying ? 0.05 : 0.5)), length);
    this.update({
      shown,
      error: undefined,
      window: isInView || (shown.index !== wanted && this.isInWindow(wanted)) ? window : turned(),
    });
    // After the page has drawn its successor.
    setTimeout(() => before?.picture.close());
  }

  private isInWindow(index: number): boolean {
    return index >= this.state.window.start && index < this.state.window.end;
  }

  private update(changes: Partial<PlayerState>): void {
    this.state = { ...this.state, ...changes };
    for (const listener of this.listeners) listener();
  }
}
