import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { loadSecrets, type Settings } from '@rima/settings';
import { lockDataFolder, prepareDataFolder } from './data-folder.js';
import { withLifetime } from './lifetime.js';

/** Uses the server's database as it is. If that is the embedded one and stopped, it runs for as long as it is needed. */
export async function withAnyDatabase<Value>(
  settings: Settings,
  use: (url: string) => Promise<Value>,
): Promise<Value> {
  const { findPostgres, startPostgres } = await import('./postgres/embedded.js');
  const running = settings.databaseUrl ?? (await findPostgres(settings.data));
  if (running) return use(running);

  await prepareDataFolder(settings.data);
  let value: Value | undefined;
  await withLifetime(async ({ own, ended }) => {
    const { secret, databasePassword } = await loadSecrets(settings.data);
    own(await lockDataFolder(settings.data, secret));
    const { url } = own(await startPostgres(settings.data, databasePassword));
    const stopped = ended.then(() => Promise.reject(new InputError('Stopped before the end.')));
    value = await Promise.race([use(url), stopped]);
  });
  return value!;
}

/** As `withAnyDatabase`, for one that a server of this version has used. It never migrates. */
export async function withDatabase<Value>(
  settings: Settings,
  use: (url: string) => Promise<Value>,
): Promise<Value> {
  if (!settings.databaseUrl && !existsSync(join(settings.data, 'postgres')))
    throw new InputError(
      `${settings.data} holds no Rima database. Name the server's folder with --data.`,
    );
  return withAnyDatabase(settings, async (url) => {
    await (await import('@rima/database')).requireCurrent(url);
    return use(url);
  });
}
