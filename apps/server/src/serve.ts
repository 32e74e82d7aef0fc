import { loadSecrets, readSettings, type Settings } from '@rima/settings';
import { lockDataFolder, prepareDataFolder } from './data-folder.js';
import { listen } from './front-door.js';
import { withLifetime } from './lifetime.js';
import { startPages } from './pages.js';
import { turnOffTelemetry } from './telemetry.js';
import { superviseWorker } from './worker-supervisor.js';

/** Runs the whole platform behind one port. Resolves once it has stopped, after Ctrl-C. */
export async function serve(
  options: { data?: string; port?: number; host?: string } = {},
): Promise<void> {
  const settings = readSettings(options);
  await serveWith(settings, async (url) =>
    console.log(`Rima is running at ${url}\nIts data is in ${settings.data}. Ctrl-C stops it.`),
  );
}

export async function serveWith(
  given: Settings,
  onReady: (url: string) => Promise<void>,
): Promise<void> {
  turnOffTelemetry();
  await prepareDataFolder(given.data);
  const secrets = await loadSecrets(given.data);

  await withLifetime(async ({ own, ended }) => {
    own(await lockDataFolder(given.data, secrets.secret));
    const door = own(await listen(given));
    console.error('Starting Rima ...');
    // Imported here, so that the other commands and the errors above come at once.
    const { startPostgres } = await import('./postgres/embedded.js');
    const postgres = given.databaseUrl
      ? undefined
      : own(await startPostgres(given.data, secrets.databasePassword));
    const databaseUrl = given.databaseUrl ?? postgres!.url;
    const settings = { ...given, databaseUrl, secret: given.secret ?? secrets.secret };

    await (await import('@rima/database')).migrate(databaseUrl);
    const api = own(await (await import('@rima/api')).createApi(settings));
    for (let count = 0; count < settings.workers; count++) own(superviseWorker(settings));
    const pages = own(await startPages());
    door.open({ api: api.handle, pages: pages.handle });

    try {
      await Promise.race([ended, onReady(door.url).then(() => ended), postgres?.failed ?? ended]);
    } finally {
      await door.close();
    }
  });
}
