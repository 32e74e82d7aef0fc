import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startMockArchive } from '../support/archive.js';
import { scratchFolder } from '../support/processes.js';
import { auditRepeatTime, startServer } from '../support/server.js';
import { inPostgres } from './in-postgres.js';
import { overHttp } from './over-http.js';
import { buildWorld } from './world.js';

const folder = scratchFolder();
const context = {};
let server, archive;

beforeAll(async () => {
  const data = join(folder.path, 'data');
  archive = await startMockArchive();
  server = await startServer(data, {
    RIMA_ARCHIVE_URL: archive.url,
    RIMA_ARCHIVE_SITE: 'North',
    RIMA_WORKERS: '0',
  });
  context.database = new pg.Client(server.databaseUrl);
  await context.database.connect();
  // So that each request must show an entry of its own.
  await server.sql(auditRepeatTime('-1 second'));
  Object.assign(context, await buildWorld(server.url, data, folder.path));
});
afterAll(async () => {
  archive?.stop();
  await context.database?.end();
  await server?.stop().finally(folder.remove);
});

describe('over HTTP', () => overHttp(context));
describe("in Postgres, as the API's role", () => inPostgres(context));

it('has logged no error', () => {
  expect(server.output()).not.toMatch(/error|warn|fail|cannot/i);
});
