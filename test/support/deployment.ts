import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, existsSync, mkdirSync, mkdtempSync, readdirSync } from 'node:fs';
import { readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parseEnv } from 'node:util';
import { Agent, setGlobalDispatcher } from 'undici';
import { parse } from 'yaml';
import { freePorts, isInstalled, isListening, launch } from './processes.js';
import { query, rima } from './server.js';

const ROOT = join(import.meta.dirname, '../..');
const DEBIAN = '/usr/lib/postgresql';
const postgresBin = existsSync(DEBIAN) && join(DEBIAN, readdirSync(DEBIAN).sort().at(-1), 'bin');
const HOSTS = ['postgres', 'redis', 'minio', 'api', 'web', 'proxy', 'http'];

export const canDeploy =
  Boolean(postgresBin) &&
  existsSync(join(postgresBin, 'initdb')) &&
  ['redis-server', 'minio', 'caddy'].every(isInstalled);

export const composeFile = (text = readFileSync(join(ROOT, 'docker-compose.yml'), 'utf8')) =>
  parse(text, { merge: true });

/** A process that comes back until it is ready, as under `restart: unless-stopped`. */
function service(start, isReady) {
  const runs = [];
  return {
    output: () => runs.map((run) => run.output()).join(''),
    pid: () => runs.at(-1).pid,
    async start() {
      for (let tries = 1; ; tries++) {
        const run = start();
        runs.push(run);
        try {
          await run.reaches(() => isReady(run));
          return this;
        } catch (error) {
          if (tries === 20 || !error.message.includes('ended early')) throw error;
          await setTimeout(1000);
        }
      }
    },
    stop: (signal = 'SIGINT') => runs.at(-1)?.stop(signal),
  };
}

/**
 * The services of docker-compose.yml as plain processes on loopback, with its commands and settings,
 * and the files of infra/. This process then trusts the proxy's certificate.
 */
export async function planDeployment() {
  const folder = mkdtempSync(join(tmpdir(), 'rima-deployment-'));
  chmodSync(folder, 0o711);
  const own = (name) => (mkdirSync(join(folder, name), { recursive: true }), join(folder, name));
  const ports = Object.fromEntries(
    (await freePorts(HOSTS.length)).map((port, i) => [HOSTS[i], port]),
  );
  const url = `https://localhost:${ports.proxy}`;
  const env = parseEnv(String(execFileSync(join(ROOT, 'infra/make-env.sh'), [url, 'internal'])));
  const { services } = composeFile(
    readFileSync(join(ROOT, 'docker-compose.yml'), 'utf8')
      .replace(/\$\{(\w+):([?-])([^}]*)\}/g, (_, name, kind, text) => {
        if (kind === '?' && !env[name]) throw new Error(`make-env.sh does not set ${name}`);
        return env[name] ?? text;
      })
      .replace(
        /\b(postgres|redis|minio|api|web):\d{4}\b/g,
        (_, name) => `127.0.0.1:${ports[name]}`,
      ),
  );
  const settings = services.api.environment;
  const environment = (name, more = {}) => ({
    env: { ...process.env, ...services[name].environment, ...more },
  });
  const listens = (name) => () => isListening(ports[name]);
  const answers = (address) => () =>
    fetch(address).then(
      ({ ok }) => ok,
      () => false,
    );
  const node = (name, data, more = {}) =>
    rima(services[name].command, {
      ...services[name].environment,
      ...{ RIMA_HOST: '127.0.0.1', RIMA_PORT: String(ports[name] ?? 0), RIMA_DATA: own(data) },
      ...more,
    });

  const account = {
    ...(process.getuid() === 0 && { uid: 65534, gid: 65534 }),
    cwd: own('postgres'),
  };
  if (account.uid) chownSync(account.cwd, account.uid, account.gid);
  const cluster = ['-D', join(account.cwd, 'data')];
  const adminUrl = `postgres://postgres@/postgres?host=${account.cwd}&port=${ports.postgres}`;
  const parts = {
    postgres: service(
      () =>
        launch(
          join(postgresBin, 'postgres'),
          [
            ...services.postgres.command.slice(1),
            ...cluster,
            '-p',
            String(ports.postgres),
            '-k',
            account.cwd,
            '-h',
            '127.0.0.1',
          ],
          account,
        ),
      () => query(adminUrl, 'SELECT 1').catch(() => false),
    ),
    redis: service(
      () =>
        launch(
          'redis-server',
          [
            ...services.redis.command.slice(1),
            '--bind',
            '127.0.0.1',
            '--port',
            String(ports.redis),
          ],
          { cwd: own('redis') },
        ),
      listens('redis'),
    ),
    minio: service(
      () =>
        launch(
          'minio',
          ['server', own('minio'), '--address', `127.0.0.1:${ports.minio}`],
          environment('minio', { HOME: own('home') }),
        ),
      answers(`http://127.0.0.1:${ports.minio}/minio/health/cluster`),
    ),
    api: service(
      () => node('api', 'api'),
      (run) => run.output().includes('running at'),
    ),
    web: service(
      () => node('web', 'web'),
      (run) => run.output().includes('running at'),
    ),
    proxy: service(
      () =>
        launch(
          'caddy',
          ['run', '--config', join(ROOT, 'infra/Caddyfile')],
          environment('proxy', {
            ...{ PROXY_BIND: '127.0.0.1', PROXY_HTTP_PORT: String(ports.http) },
            ...{ XDG_DATA_HOME: own('proxy'), XDG_CONFIG_HOME: own('proxy') },
          }),
        ),
      (run) => run.output().includes('certificate obtained'),
    ),
  };
  const workers = [];

  return {
    ...{ url, env, settings, parts, workers, folder },
    sql: (text, values = []) => query(settings.RIMA_DATABASE_URL, text, values),
    redis: (...words) =>
      String(
        execFileSync('redis-cli', ['-p', String(ports.redis), ...words], environment('redis')),
      ),
    /** As `docker compose run --rm tools`. */
    tools: (...words) => rima(words, { ...services.tools.environment, RIMA_DATA: own('tools') }),

    async startServices() {
      const options = [
        '-U',
        'postgres',
        '--auth-local=trust',
        '--auth-host=scram-sha-256',
        '--no-sync',
      ];
      execFileSync(
        join(postgresBin, 'initdb'),
        [...cluster, ...options, '--locale=C.UTF-8'],
        account,
      );
      await Promise.all([parts.postgres, parts.redis, parts.minio].map((part) => part.start()));
      const script = ['-v', 'ON_ERROR_STOP=1', '-f', join(ROOT, 'infra/database.sql')];
      execFileSync(join(postgresBin, 'psql'), [...script, adminUrl], environment('postgres'));
    },
    async startRima() {
      await Promise.all([parts.api, parts.web, parts.proxy].map((part) => part.start()));
      const ca = readFileSync(join(folder, 'proxy/caddy/pki/authorities/local/root.crt'));
      setGlobalDispatcher(new Agent({ connect: { ca, family: 4 } }));
    },
    addWorker(more = {}) {
      const data = `worker-${workers.length}`;
      workers.push(
        service(
          () => node('worker', data, more),
          (run) => run.output().includes('is waiting'),
        ),
      );
      return workers.at(-1).start();
    },
    async stop() {
      const { postgres, ...others } = parts;
      await Promise.all([...workers, ...Object.values(others)].map((part) => part.stop('SIGKILL')));
      await postgres.stop('SIGQUIT');
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
