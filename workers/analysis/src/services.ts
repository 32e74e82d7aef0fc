import { setTimeout } from 'node:timers/promises';
import { answers } from '@rima/log';
import { pingStore } from '@rima/storage';
import type { WorkContext } from './context.js';

const ASK_EVERY_MS = 1000;

export function servicesAnswer({ database, store }: WorkContext): Promise<boolean> {
  return answers(Promise.all([database.$executeRaw`SELECT 1`, pingStore(store)]));
}

/** So that an outage does not run through every waiting job. It ends early if the worker stops. */
export async function awaitServices(context: WorkContext): Promise<void> {
  while (!context.signal.aborted && !(await servicesAnswer(context)))
    await setTimeout(ASK_EVERY_MS);
}
