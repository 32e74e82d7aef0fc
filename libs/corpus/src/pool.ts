import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { convertRecording, type Job, type Outcome } from './recording.js';

/** The same file whether this one runs from src or from dist. */
const MAIN = new URL('../dist/thread-main.js', import.meta.url);

async function convertIn(worker: Worker, job: Job): Promise<Outcome> {
  worker.postMessage(job);
  return (await once(worker, 'message'))[0] as Outcome;
}

/** Converts on several threads, or with 0 on one for each core. Outcomes keep the jobs' order. */
export async function convertAll(
  jobs: readonly Job[],
  threads: number,
  onDone: () => void,
): Promise<Outcome[]> {
  const count = Math.min(jobs.length, threads || availableParallelism());
  const outcomes: Outcome[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    const worker = count > 1 ? new Worker(MAIN, { execArgv: [] }) : undefined;
    try {
      for (let i = next++; i < jobs.length; i = next++) {
        outcomes[i] = await (worker ? convertIn(worker, jobs[i]!) : convertRecording(jobs[i]!));
        onDone();
      }
    } finally {
      next = jobs.length;
      await worker?.terminate();
    }
  };
  // All must have stopped writing before a failure is passed on.
  for (const result of await Promise.allSettled(Array.from({ length: count }, work))) {
    if (result.status === 'rejected') throw result.reason;
  }
  return outcomes;
}
