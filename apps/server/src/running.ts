import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { loadSecrets, type Settings } from '@rima/settings';
import { lockDataFolder } from './data-folder.js';
import { withLifetime } from './lifetime.js';

/** Uses the server's database. If that is the embedded one and stopped, it runs for as long as it is needed. */
export async function withDatabase(
  settings: Settings,
  use: (url: string) => Promise<void>,
): Promise<void> {
  const { findPostgres, startPostgres } = await import('./postgres/embedded.js');

  const running = settings.databaseUrl ?? (await findPostgres(settings.data));
  if (!running && !existsSync(join(settings.data, 'postgres')))
    throw new InputError(
      `${settings.data} holds no Rima database. Name the server's folder with --data.`,
    );
  await withLifetime(async ({ own }) => {
    let url = running;
    if (!url) {
      const { secret, databasePassword } = await loadSecrets(settings.data);
      own(await lockDataFolder(settings.data, secret));
      url = own(await startPostgres(settings.data, databasePassword)).url;
    }
    await (await import('@rima/database')).migrate(url);
    await use(url);
  });
}
