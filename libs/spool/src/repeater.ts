/** Runs a piece of work again and again, one run at a time. */
export class Repeater {
  private isWanted = false;
  private interrupt = (): void => {};

  /** @param work Resolves to the time until its next run, in milliseconds. It must not throw. */
  constructor(private readonly work: (signal: AbortSignal) => Promise<number>) {}

  async run(signal: AbortSignal): Promise<void> {
    signal.addEventListener('abort', () => this.wake());
    while (!signal.aborted) {
      this.isWanted = false;
      const pauseMs = await this.work(signal);
      if (this.isWanted) continue;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, pauseMs);
        this.interrupt = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  }

  /** Skips the pause. */
  wake(): void {
    this.isWanted = true;
    this.interrupt();
  }
}
