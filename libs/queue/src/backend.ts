import { InputError } from '@rima/contracts';
import { log } from '@rima/log';
import { createPostgresBackend, createRedisBackend } from 'bullmq';
import type { BackendFactory, IQueueBackend } from 'bullmq';
import { Redis } from 'ioredis';

export interface QueueSettings {
  readonly databaseUrl: string;
  readonly redisUrl?: string;
}

interface Backend {
  readonly connection: unknown;
  readonly factory: BackendFactory<IQueueBackend, unknown>;
  close(): void;
}

export const QUEUE_NAME = 'rima-analysis';

/** Redis if it is set, else the database. */
export async function openBackend({ databaseUrl, redisUrl }: QueueSettings): Promise<Backend> {
  if (!redisUrl) {
    const connection = { connectionString: databaseUrl, migrate: true, max: 4 };
    return { connection, factory: createPostgresBackend as Backend['factory'], close: () => {} };
  }
  const redis = new Redis(redisUrl, { maxRetriesPerRequest: null });
  await new Promise((resolve, reject) => {
    redis.once('ready', resolve).on('error', reject);
  }).catch((error: NodeJS.ErrnoException) => {
    redis.disconnect();
    throw new InputError(`Cannot connect to Redis: ${error.message || error.code}`);
  });
  const factory = createRedisBackend as Backend['factory'];
  return { connection: redis, factory, close: () => redis.disconnect() };
}

let loggedAt = -Infinity;

/** A lost connection is reported at each try to mend it, so few of those are logged. */
export function logQueueError(error: Error): void {
  if (performance.now() - loggedAt < 10_000) return;
  loggedAt = performance.now();
  log.warn({ error }, 'The queue has a fault');
}
