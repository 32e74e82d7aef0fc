import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { log } from '@rima/log';
import type { RunSettings } from '@rima/settings';
import { startChild, stopChild } from './child.js';

const RESTART_AFTER_MS = 3000;
const KILL_AFTER_MS = 8000;

/** Keeps one worker process running. */
export function superviseWorker(
  settings: RunSettings,
): Record<'drain' | 'close', () => Promise<void>> {
  const program = new URL('worker-main.js', import.meta.url);
  const closing = new AbortController();
  let child = startChild(program, settings);

  const supervise = async (): Promise<void> => {
    for (;;) {
      const [status, signal] = await once(child, 'exit').catch((error: Error) => [error.message]);
      if (closing.signal.aborted) return;
      log.error({ status: signal ?? status }, 'The worker ended, and is started again');
      await setTimeout(RESTART_AFTER_MS, undefined, { signal: closing.signal }).catch(() => {});
      if (closing.signal.aborted) return;
      child = startChild(program, settings);
    }
  };
  const supervising = supervise();

  return {
    drain: () => {
      closing.abort();
      child.kill('SIGTERM');
      return supervising;
    },
    close: async () => {
      closing.abort();
      stopChild(child);
      await Promise.race([supervising, setTimeout(KILL_AFTER_MS, undefined, { ref: false })]);
      child.kill('SIGKILL');
    },
  };
}
