import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { Prisma } from '@rima/database';
import { analyse } from './analyse.js';
import type { WorkContext } from './context.js';
import { ProgressReporter } from './progress.js';

const MOST_ATTEMPTS = 3;
const GAVE_UP =
  `The analysis broke off ${MOST_ATTEMPTS} times, through a fault of the server. ` +
  "The server's log may name the cause.";

/** Harmless to run twice. It throws if the job should come again. */
export async function runJob(context: WorkContext, id: string): Promise<void> {
  const { database, scratch, signal } = context;
  const where: Prisma.JobWhereInput = { id, status: { in: ['queued', 'running'] } };
  const change = (data: Prisma.JobUpdateManyMutationInput): Promise<unknown> =>
    database.job.updateMany({ where, data });

  const [job] = await database.job.updateManyAndReturn({
    where,
    data: { status: 'running', attempts: { increment: 1 }, progress: Prisma.DbNull },
  });
  if (!job) return;
  // Counted at the start, so that a recording that kills its worker is set aside too.
  if (job.attempts > MOST_ATTEMPTS)
    return void (await change({ status: 'failed', error: GAVE_UP }));

  const folder = await mkdtemp(join(scratch, `${id}.`));
  const progress = new ProgressReporter((state) => change({ progress: state }));
  try {
    await analyse(context, job, folder, (state) => progress.report(state));
  } catch (error) {
    if (error instanceof InputError && !signal.aborted) {
      return void (await change({ status: 'failed', error: error.message }));
    }
    if (!signal.aborted) console.error(`Analysis ${id}, attempt ${job.attempts}:`, error);
    await change({ status: 'queued', attempts: { decrement: signal.aborted ? 1 : 0 } });
    throw error;
  } finally {
    await progress.settled();
    await rm(folder, { recursive: true, force: true });
  }
}
