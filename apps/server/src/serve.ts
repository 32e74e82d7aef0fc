import { loadSecrets, readSettings, type Settings } from '@rima/settings';
import { lockDataFolder, prepareDataFolder } from './data-folder.js';
import { listen } from './front-door.js';
import { withLifetime } from './lifetime.js';
import { startPages } from './pages.js';
import { turnOffTelemetry } from './telemetry.js';
import { superviseWorker } from './worker-supervisor.js';

type Part = 'api' | 'pages';

/** Runs the whole platform behind one port. Resolves once it has stopped, after Ctrl-C. */
export async function serve(
  options: { data?: string; port?: number; host?: string; only?: Part } = {},
): Promise<void> {
  const settings = readSettings(options);
  if (options.only === 'pages') return servePages(settings);
  const onReady = async (url: string): Promise<void> =>
    console.log(`Rima is running at ${url}\nIts data is in ${settings.data}. Ctrl-C stops it.`);
  await serveWith(options.only ? { ...settings, workers: 0 } : settings, onReady, options.only);
}

/** They need neither the database nor a secret. */
function servePages(settings: Settings): Promise<void> {
  turnOffTelemetry();
  return withLifetime(async ({ own, ended }) => {
    const pages = own(await startPages());
    const door = own(await listen(settings));
    door.open({ pages: pages.handle });
    console.log(`The pages are running at ${door.url}`);
    await ended;
  });
}

export async function serveWith(
  given: Settings,
  onReady: (url: string) => Promise<void>,
  only?: 'api',
): Promise<void> {
  turnOffTelemetry();
  await prepareDataFolder(given.data);
  const secrets = await loadSecrets(given.data);

  await withLifetime(async ({ own, ended, drain }) => {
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
    const workers = Array.from({ length: settings.workers }, () => own(superviseWorker(settings)));
    const pages = only ? undefined : own(await startPages());
    door.open({ api: api.handle, pages: pages?.handle });

    try {
      await Promise.race([ended, onReady(door.url).then(() => ended), postgres?.failed ?? ended]);
      await drain(settings.drainSeconds, () => Promise.all(workers.map((one) => one.drain())));
    } finally {
      await door.close();
    }
  });
}
