import { InputError } from '@rima/contracts';
import { loadSecrets, readSettings, type RunSettings } from '@rima/settings';
import { prepareDataFolder } from './data-folder.js';
import { withLifetime } from './lifetime.js';
import { turnOffTelemetry } from './telemetry.js';

/** Runs one more worker for a server. Resolves once it has stopped, after Ctrl-C. */
export async function work(options: { data?: string } = {}): Promise<void> {
  turnOffTelemetry();
  const given = readSettings(options);
  const { findPostgres } = await import('./postgres/embedded.js');
  const databaseUrl = given.databaseUrl ?? (await findPostgres(given.data));
  if (!databaseUrl) {
    throw new InputError(
      `No Rima server is running on ${given.data}. Start "rima serve" first, or set RIMA_DATABASE_URL.`,
    );
  }
  await prepareDataFolder(given.data);
  const secret = given.secret ?? (await loadSecrets(given.data)).secret;
  await (await import('@rima/database')).migrate(databaseUrl);
  await runWorker({ ...given, databaseUrl, secret }, () =>
    console.log('The worker is waiting for recordings. Ctrl-C stops it.'),
  );
}

export function runWorker(settings: RunSettings, onReady?: () => void): Promise<void> {
  return withLifetime(async ({ own, drain }) => {
    const worker = own(await (await import('@rima/worker')).startWorker(settings));
    onReady?.();
    await drain(settings.drainSeconds, worker.drain);
  });
}
