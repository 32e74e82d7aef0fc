import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { Prisma, type Job } from '@rima/database';
import { isOutage, log } from '@rima/log';
import { analyse } from './analyse.js';
import { faultOfServer } from './blame.js';
import type { WorkContext } from './context.js';
import { ProgressReporter } from './progress.js';
import { awaitServices, servicesAnswer } from './services.js';

const MOST_ATTEMPTS = 4;
const WATCH_EVERY_MS = 2000;
const CRASHED = 'its worker stopped each time, as one does that runs out of memory';
const CAUSES: Record<string, string> = {
  ENOSPC: "the server's disk is full",
  ENOENT: "a file is missing from the server's store",
  NoSuchKey: "a file is missing from the server's store",
};

const brokeOff = (cause: string): string =>
  `The analysis broke off ${MOST_ATTEMPTS} times: ${cause}.`;

const unfinished = (id: string): Prisma.JobWhereInput => ({
  id,
  status: { in: ['queued', 'running'] },
});

/** Harmless to run twice. It throws if the job should come again. */
export async function runJob(context: WorkContext, id: string): Promise<void> {
  const { database } = context;
  const [job] = await database.job.updateManyAndReturn({
    where: unfinished(id),
    data: { status: 'running', attempts: { increment: 1 }, progress: Prisma.DbNull },
  });
  if (!job) return;
  // Counted at the start, so that a recording that kills its worker is set aside too.
  if (job.attempts > MOST_ATTEMPTS) return setAside(context, job, brokeOff(CRASHED));

  const unwanted = new AbortController();
  const abortIfEnded = async (): Promise<void> => {
    if ((await database.job.count({ where: unfinished(id) }).catch(() => 1)) === 0)
      unwanted.abort();
  };
  const watch = setInterval(() => void abortIfEnded(), WATCH_EVERY_MS);
  const start = performance.now();
  try {
    await attempt({ ...context, signal: AbortSignal.any([context.signal, unwanted.signal]) }, job);
    log.info({ jobId: id, ms: Math.round(performance.now() - start) }, 'Analysed');
  } catch (error) {
    // It was cancelled, erased, or finished by another worker.
    if (!unwanted.signal.aborted) await settle(context, job, error);
  } finally {
    clearInterval(watch);
  }
}

async function attempt(context: WorkContext, job: Job): Promise<void> {
  const progress = new ProgressReporter((state) => change(context, job, { progress: state }));
  const folder = await mkdtemp(join(context.scratch, `${job.id}.`));
  try {
    await analyse(context, job, folder, (state) => progress.report(state));
  } finally {
    await progress.settled();
    await rm(folder, { recursive: true, force: true });
  }
}

/** Neither a worker that is told to stop nor a service that is away uses up an attempt. */
async function settle(context: WorkContext, job: Job, error: unknown): Promise<void> {
  const { signal } = context;
  if (error instanceof InputError && !signal.aborted) {
    const cause = await faultOfServer(context, job);
    if (cause) return setAside(context, job, cause);
    log.info({ jobId: job.id }, 'Set aside for a fault in the recording');
    return change(context, job, { status: 'failed', fault: 'recording', error: error.message });
  }
  const isExcused = signal.aborted || isOutage(error) || !(await servicesAnswer(context));
  if (!signal.aborted) {
    log.error({ jobId: job.id, attempt: job.attempts, error }, 'The analysis broke off');
    await awaitServices(context);
  }
  if (!isExcused && job.attempts >= MOST_ATTEMPTS) {
    const cause = CAUSES[String((error as NodeJS.ErrnoException).code)];
    return setAside(
      context,
      job,
      brokeOff(cause ?? `the server's log has the cause, under ${job.id}`),
    );
  }
  await change(context, job, { status: 'queued', attempts: { decrement: isExcused ? 1 : 0 } });
  throw error;
}

function setAside(context: WorkContext, job: Job, cause: string): Promise<void> {
  log.error({ jobId: job.id, cause }, 'Set aside for a fault of the server');
  const error = `${cause} Tell the server's operator.`;
  return change(context, job, { status: 'failed', fault: 'server', error });
}

async function change(
  { database }: WorkContext,
  { id }: Job,
  data: Prisma.JobUpdateManyMutationInput,
): Promise<void> {
  await database.job.updateMany({ where: unfinished(id), data });
}
