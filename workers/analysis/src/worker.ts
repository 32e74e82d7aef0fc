import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { idSchema } from '@rima/contracts';
import { Database } from '@rima/database';
import { openConsumer } from '@rima/queue';
import type { RunSettings } from '@rima/settings';
import { openStore } from '@rima/storage';
import { checkModel } from './check-model.js';
import type { WorkContext } from './context.js';
import { runJob } from './run-job.js';
import { announceVersion } from './version.js';

export interface Worker {
  /** Gives the job in hand back to the queue. */
  close(): Promise<void>;
}

export async function startWorker(settings: RunSettings): Promise<Worker> {
  const stopping = new AbortController();
  const context: WorkContext = {
    store: await openStore(settings),
    database: new Database(settings.databaseUrl),
    scratch: join(settings.data, 'scratch'),
    model: settings.model,
    signal: stopping.signal,
  };
  await clearScratch(context);
  await announceVersion(context);
  const consumer = await openConsumer(settings, async (id) => {
    await runJob(context, id);
    await checkModel(context, id);
  });
  return {
    close: async () => {
      const closed = consumer.close();
      stopping.abort();
      await closed;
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
