import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { idSchema } from '@rima/contracts';
import { Database } from '@rima/database';
import { log } from '@rima/log';
import { openConsumer } from '@rima/queue';
import type { RunSettings } from '@rima/settings';
import { openStore } from '@rima/storage';
import { discardAbandoned } from './abandoned.js';
import { checkModel } from './check-model.js';
import type { WorkContext } from './context.js';
import { startHeartbeat } from './heartbeat.js';
import { runJob } from './run-job.js';
import { announceVersion } from './version.js';

const TIDY_EVERY_MS = 3_600_000;

export interface Worker {
  /** Takes no further job, and waits for the one in hand. */
  drain(): Promise<void>;
  /** Gives the job in hand back to the queue. */
  close(): Promise<void>;
}

export async function startWorker(settings: RunSettings): Promise<Worker> {
  log.level = settings.logLevel;
  const stopping = new AbortController();
  const context: WorkContext = {
    store: await openStore(settings),
    database: new Database(settings.databaseUrl),
    scratch: join(settings.data, 'scratch'),
    model: settings.model,
    threads: settings.threads,
    signal: stopping.signal,
  };
  await clearScratch(context);
  await announceVersion(context);
  const tidy = (): void => void discardAbandoned(context, settings.abandonedDays);
  const tidying = setInterval(tidy, TIDY_EVERY_MS).unref();
  tidy();
  let isBusy = false;
  let drained: Promise<void> | undefined;
  const consumer = await openConsumer(settings, async (id) => {
    isBusy = true;
    await runJob(context, id)
      .then(() => checkModel(context, id))
      .finally(() => (isBusy = false));
  });
  const heartbeat = await startHeartbeat(context.database, () =>
    drained ? 'draining' : isBusy ? 'busy' : 'idle',
  );
  const drain = (): Promise<void> => (drained ??= consumer.close());
  return {
    drain,
    close: async () => {
      const closed = drain();
      stopping.abort();
      clearInterval(tidying);
      await Promise.all([closed, heartbeat.close()]);
      await context.database.$disconnect();
    },
  };
}

/** Removes what killed workers have left. A running job's folder may be a live worker's. */
async function clearScratch({ database, scratch }: WorkContext): Promise<void> {
  await mkdir(scratch, { recursive: true, mode: 0o700 });
  for (const name of await readdir(scratch)) {
    const id = idSchema.safeParse(name.split('.')[0]).data;
    if (!id || (await database.job.count({ where: { id, status: 'running' } }))) continue;
    if (await database.model.count({ where: { id, state: 'checking' } })) continue;
    await rm(join(scratch, name), { recursive: true, force: true });
  }
}
