import { Queue } from 'bullmq';
import { logQueueError, openBackend, QUEUE_NAME, type QueueSettings } from './backend.js';

export interface Delivery {
  readonly id: string;
  /** Waits until no other job does. */
  readonly bulk: boolean;
}

export interface Producer {
  /** Leaves out those that are in the queue already. */
  add(jobs: readonly Delivery[]): Promise<void>;
  /** Resolves if the queue answers. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

/** The queue keeps no history: the job's row in Postgres says what became of it. */
const DELIVERY = {
  attempts: 7,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: true,
  removeOnFail: true,
};
const BATCH = 500;

export async function openProducer(settings: QueueSettings): Promise<Producer> {
  const { connection, factory, close } = await openBackend(settings);
  const queue = new Queue(QUEUE_NAME, { connection }, factory);
  queue.on('error', logQueueError);
  await queue.waitUntilReady();
  return {
    add: async (jobs) => {
      const entries = jobs.map(({ id, bulk }) => ({
        name: 'analyze',
        data: {},
        opts: { ...DELIVERY, jobId: id, priority: bulk ? 2 : 1 },
      }));
      while (entries.length > 0) await queue.addBulk(entries.splice(0, BATCH));
    },
    ping: async () => void (await queue.isPaused()),
    close: () => queue.close().finally(close),
  };
}
