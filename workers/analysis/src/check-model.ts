import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '@rima/contracts';
import type { WorkContext } from './context.js';
import { fetchModel } from './model.js';

const TRIAL = fileURLToPath(new URL('../dist/model-trial-main.js', import.meta.url));
const MOST_SECONDS = 120;

/** In a process of its own, so that a model that crashes or never ends takes no worker with it. */
function problemOf(path: string, signal: AbortSignal): Promise<string | null> {
  const options = { signal, timeout: 1000 * MOST_SECONDS, killSignal: 'SIGKILL' } as const;
  return new Promise((resolve, reject) => {
    execFile(process.execPath, [TRIAL, path], options, (error, problem) => {
      // A code in words means that the process was never started, or was called off.
      if (error && (signal.aborted || typeof error.code === 'string')) reject(error);
      else if (error?.killed) resolve(`It needed over ${MOST_SECONDS} seconds for a short clip.`);
      else resolve(error ? 'It crashed the process that ran it.' : problem || null);
    });
  });
}

/** Does nothing unless `id` is a model that waits for its check. It throws if it should come again. */
export async function checkModel(context: WorkContext, id: string): Promise<void> {
  const { database, store, scratch, signal } = context;
  const where = { id, state: 'checking' } as const;
  const model = await database.model.findFirst({ where });
  if (!model) return;
  const folder = await mkdtemp(join(scratch, `${id}.`));
  try {
    const problem = await fetchModel(context, model, folder).then(
      (path) => problemOf(path, signal),
      (error: unknown) => (error instanceof InputError ? error.message : Promise.reject(error)),
    );
    const data = { state: problem ? 'refused' : 'ready', problem } as const;
    const { count } = await database.model.updateMany({ where, data });
    if (problem && count > 0) await store.remove(model.objectKey);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
