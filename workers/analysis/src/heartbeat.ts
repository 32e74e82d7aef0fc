import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import { hostname } from 'node:os';
import type { WorkerState } from '@rima/contracts';
import type { Database } from '@rima/database';

const EVERY_MS = 5000;
const { version } = createRequire(import.meta.url)('../package.json') as { version: string };

/** Keeps this worker's row fresh, for the operator's page. No job depends on it. */
export async function startHeartbeat(
  database: Database,
  state: () => WorkerState,
): Promise<{ close(): Promise<void> }> {
  const id = randomUUID();
  const beat = (): Promise<unknown> =>
    database.$executeRaw`INSERT INTO "Worker" (id, host, software, state)
      VALUES (${id}::uuid, ${hostname()}, ${version}, ${state()})
      ON CONFLICT (id) DO UPDATE SET "seenAt" = now(), state = excluded.state`.catch(() => {});
  await database.$executeRaw`DELETE FROM "Worker" WHERE "seenAt" < now() - interval '1 day'`;
  await beat();
  const timer = setInterval(() => void beat(), EVERY_MS).unref();
  return {
    close: async () => {
      clearInterval(timer);
      await database.worker.deleteMany({ where: { id } }).catch(() => {});
    },
  };
}
