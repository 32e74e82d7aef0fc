import { setTimeout } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const PATIENCE_MS = 10_000;

export interface Lifetime {
  /** Resolves at Ctrl-C or another request to stop, to its signal. */
  readonly ended: Promise<NodeJS.Signals>;
  /** Closes the part at the end, before those that were started earlier. */
  own<Part extends Closable>(part: Part): Part;
  /** After SIGTERM, waits for `finish`, until the time is up or Ctrl-C comes. */
  drain(seconds: number, finish: () => Promise<unknown>): Promise<void>;
}

interface Closable {
  close(): Promise<void>;
}

/** Runs `run`, then closes what it has started, whether it ended well or not. */
export async function withLifetime(run: (lifetime: Lifetime) => Promise<void>): Promise<void> {
  const parts: Closable[] = [];
  let end: (signal: NodeJS.Signals) => void = () => {};
  let hurry = (): void => {};
  const ended = new Promise<NodeJS.Signals>((resolve) => (end = resolve));
  const hurried = new Promise<void>((resolve) => (hurry = resolve));
  // npm passes on the signal that the terminal has sent already, so a second one changes nothing.
  const onSignal = (signal: NodeJS.Signals): void => {
    end(signal);
    if (signal !== 'SIGTERM') hurry();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    await run({
      ended,
      own: (part) => (parts.unshift(part), part),
      drain: async (seconds, finish) => {
        if ((await ended) !== 'SIGTERM') return;
        await Promise.race([finish(), hurried, setTimeout(1000 * seconds, 0, { ref: false })]);
      },
    });
  } finally {
    for (const part of parts) {
      // A part that waits for a lost service must not keep the others running.
      const tooLong = setTimeout(PATIENCE_MS, undefined, { ref: false });
      await Promise.race([part.close().catch(console.error), tooLong]);
    }
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
