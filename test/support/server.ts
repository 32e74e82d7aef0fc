import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { launch } from './processes.js';

export const RIMA = join(import.meta.dirname, '../../apps/cli/bin/rima.js');

/** Runs the built command. The settings of whoever runs the tests must not reach it. */
export function rima(args: string[], settings = {}, account = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => name === 'RIMA_FFMPEG' || !/^(RIMA_|NODE_ENV$)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), ...settings };
  return launch(process.execPath, [RIMA, ...args], { env, ...account });
}

export async function startServer(data: string, settings = {}, account = {}) {
  const server = rima(['serve', '--data', data], { RIMA_PORT: '0', ...settings }, account);
  const [, url] = await server.reaches(() => /running at (\S+)/.exec(server.output()));
  const databaseUrl = settings.RIMA_DATABASE_URL ?? embeddedUrl(data);
  return {
    ...server,
    url,
    databaseUrl,
    sql: (text: string, values = []) => query(databaseUrl, text, values),
  };
}

function embeddedUrl(data: string) {
  const read = (name: string) => readFileSync(join(data, name), 'utf8');
  const { databasePassword } = JSON.parse(read('secrets.json'));
  return `postgres://rima:${databasePassword}@127.0.0.1:${read('postgres.port')}/postgres`;
}

export async function query(connectionString: string, text: string, values = []) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  return (await client.query(text, values).finally(() => client.end())).rows;
}

/** SQL that sets how long an audit entry stands for the reads that repeat it. */
export const auditRepeatTime = (time: string) =>
  `CREATE OR REPLACE FUNCTION audit_repeat_time() RETURNS interval LANGUAGE sql AS $$ SELECT interval '${time}' $$`;
