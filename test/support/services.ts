import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { startPostgres } from '../../apps/server/dist/postgres/embedded.js';
import { freePorts, isInstalled, isListening, launch } from './processes.js';
import { query } from './server.js';

export const hasRedis = isInstalled('redis-server');

export async function startRedis(folder: string) {
  const [port] = await freePorts(1);
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', ''];
  const redis = launch('redis-server', args, { cwd: folder });
  await redis.reaches(() => isListening(port));
  return { settings: { RIMA_REDIS_URL: `redis://127.0.0.1:${port}` }, stop: redis.stop };
}

/** A Postgres that no Rima server runs, with a role that owns one database and may make roles. */
export async function startOutsidePostgres(folder: string) {
  const data = join(folder, 'outside');
  mkdirSync(data);
  const { url, close } = await startPostgres(data, 'superuser');
  await query(url, `CREATE ROLE clinic LOGIN CREATEROLE PASSWORD 'clinic'`);
  await query(url, 'CREATE DATABASE clinic OWNER clinic');
  const RIMA_DATABASE_URL = `postgres://clinic:clinic@${new URL(url).host}/clinic`;
  return { settings: { RIMA_DATABASE_URL }, adminUrl: url, stop: close };
}
