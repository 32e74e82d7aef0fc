import { log } from '@rima/log';
import type { WorkContext } from './context.js';

const DAY_MS = 86_400_000;

/** Removes the parts of uploads that were begun long ago. The sender has the file, and can begin again. */
export async function discardAbandoned({ store }: WorkContext, days: number): Promise<void> {
  try {
    for await (const { key, begunAt } of store.parts.unfinished()) {
      if (Date.now() - begunAt.getTime() < days * DAY_MS) continue;
      await store.parts.discard(key);
      log.info({ key }, 'Removed the parts of an abandoned upload');
    }
  } catch (error) {
    log.warn({ error }, 'Abandoned uploads cannot be removed now, and will be later');
  }
}
