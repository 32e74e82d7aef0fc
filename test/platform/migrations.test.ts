import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { migrate, prepareApiRole } from '@rima/database';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { schemaDiff } from '../../libs/database/scripts/schema-diff.mjs';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { query, startServer } from '../support/server.js';
import { startOutsidePostgres } from '../support/services.js';
import { OLD, OLD_RESULT, oldDatabase } from './release-0.1.fixture.js';

const prisma = join(import.meta.dirname, '../../prisma');
const schema = readFileSync(join(prisma, 'schema.prisma'), 'utf8');
const folder = scratchFolder();
let postgres;

beforeAll(async () => void (postgres = await startOutsidePostgres(folder.path)));
afterAll(() => postgres?.stop().finally(folder.remove));

async function emptyDatabase(name) {
  await query(postgres.adminUrl, `CREATE DATABASE ${name}`);
  return postgres.adminUrl.replace('/postgres?', `/${name}?`);
}

/** Columns, constraints, indexes and enums, as Postgres itself describes them. */
async function structureOf(url) {
  const rows = await query(
    url,
    `SELECT line FROM (
       SELECT concat_ws(' ', attrelid::regclass, attname, format_type(atttypid, atttypmod),
                        attnotnull, pg_get_expr(adbin, adrelid)) AS line
         FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
         LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
        WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND attnum > 0 AND NOT attisdropped
       UNION SELECT concat_ws(' ', conrelid::regclass, pg_get_constraintdef(oid))
         FROM pg_constraint WHERE connamespace = 'public'::regnamespace
       UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
       UNION SELECT concat_ws(' ', enumtypid::regtype, enumlabel)
         FROM pg_enum JOIN pg_type t ON t.oid = enumtypid WHERE typnamespace = 'public'::regnamespace
     ) lines WHERE line NOT LIKE '%"_Migration"%' ORDER BY line`,
  );
  return rows.map(({ line }) => line);
}

async function structureFrom(name, prismaSchema) {
  const url = await emptyDatabase(name);
  await query(url, await schemaDiff(undefined, prismaSchema));
  return structureOf(url);
}

it('leads to the database that schema.prisma describes', async () => {
  const url = await emptyDatabase('migrated');
  await migrate(url);
  const migrated = await structureOf(url);

  expect(migrated).toEqual(await structureFrom('described', schema));
  const drifted = schema.replace(/(recordNumber +String)\?/, '$1');
  expect(migrated).not.toEqual(await structureFrom('drifted', drifted));
  expect(readFileSync(join(prisma, 'last-migrated-schema.txt'), 'utf8')).toBe(schema);
});

it('applies each migration once when servers start together', async () => {
  const url = await emptyDatabase('together');
  await Promise.all([migrate(url), migrate(url), migrate(url)]);
  const applied = await query(url, 'SELECT name FROM "_Migration" ORDER BY name');
  expect(applied.map(({ name }) => name)).toEqual(readdirSync(join(prisma, 'migrations')));
});

it('refuses a database that a newer version has written', async () => {
  const url = await emptyDatabase('newer');
  await migrate(url);
  await query(url, `INSERT INTO "_Migration" (name) VALUES ('9999_later')`);
  await expect(migrate(url)).rejects.toThrow(/newer Rima \(migration 9999_later\)/);
});

/** The address of a role that may only log in, and has `rights`. */
async function newRole(name, database, rights = '') {
  await query(postgres.adminUrl, `CREATE ROLE ${name} LOGIN PASSWORD 'test' ${rights}`);
  return `postgres://${name}:test@${new URL(postgres.adminUrl).host}/${database}`;
}

/** The address of an owner that may make no roles. */
async function ownedDatabase(name) {
  const url = await newRole(name, name);
  await query(postgres.adminUrl, `CREATE DATABASE ${name} OWNER ${name}`);
  return url;
}

describe("the API's role", () => {
  const secret = 'a secret for tests';

  it("is not the owner's, however the owner's address names that", async () => {
    const url = new URL(postgres.settings.RIMA_DATABASE_URL);
    await migrate(url.href);
    const inQuery = `postgres://${url.host}/clinic?user=clinic&password=clinic`;
    for (const databaseUrl of [url.href, inQuery]) {
      const apiUrl = await prepareApiRole({ databaseUrl, secret });
      expect(await query(apiUrl, `SELECT row_security_active('"Patient"') AS confined`)).toEqual([
        { confined: true },
      ]);
    }
  });

  it('is asked for if it cannot be made, and refused if it could bypass row-level security', async () => {
    const databaseUrl = await ownedDatabase('owner');
    await migrate(databaseUrl);
    const prepare = (apiDatabaseUrl?) => prepareApiRole({ databaseUrl, apiDatabaseUrl, secret });
    await expect(prepare()).rejects.toThrow(/CREATEROLE.*RIMA_API_DATABASE_URL/);
    const plain = await newRole('plain', 'owner');
    for (const url of [
      databaseUrl,
      `${plain}?user=owner`,
      await newRole('bypassing', 'owner', 'BYPASSRLS'),
      await newRole('mighty', 'owner', 'SUPERUSER'),
      await newRole('heir', 'owner', 'IN ROLE owner'),
    ])
      await expect(prepare(url), url).rejects.toThrow(/could bypass row-level security/);
    await expect(prepare(plain.replace(/owner$/, 'clinic'))).rejects.toThrow(
      /must name the database "owner"/,
    );
    expect(await prepare(plain)).toBe(plain);
  });
});

describe('what release 0.1 stored', () => {
  const content = Buffer.from('content');
  const user = new Client('');
  let server;

  beforeAll(async () => {
    const data = join(folder.path, 'old');
    mkdirSync(join(data, 'objects'), { recursive: true });
    writeFileSync(join(data, 'objects', 'take.mp4'), content);
    const url = await ownedDatabase('released');
    await query(
      url,
      oldDatabase({ objectKey: 'take.mp4', bytes: content.length, sha256: sha256(content) }),
    );
    server = await startServer(data, {
      RIMA_DATABASE_URL: url,
      RIMA_API_DATABASE_URL: await newRole('released_api', 'released'),
      RIMA_WORKERS: '0',
    });
    user.url = server.url;
    await user.post('/auth/sign-in', { email: ACCOUNT.email, password: ACCOUNT.password });
  });
  afterAll(() => server?.stop());

  it("has its account as the site's admin and the operator", async () => {
    expect(await user.get('/me')).toMatchObject({
      user: { id: OLD.user, operator: true },
      site: { name: 'Old clinic', role: 'admin' },
    });
  });

  it('is found by the lookup', async () => {
    for (const query of ['mueller', 'Test Muller', '3.2.1961', 'r-17']) {
      const { items } = await user.post('/patients/search', { query });
      expect(items, query).toMatchObject([{ id: OLD.patient, birthDate: '1961-02-03' }]);
    }
    expect((await user.post('/patients/search')).total).toBe(2);
  });

  it('opens whole, and can be followed up and changed', async () => {
    const session = await user.get(`/sessions/${OLD.session}`);
    expect(session).toMatchObject({ notes: 'Old notes', diagnoses: [], recordingCount: 1 });
    expect(await user.get(`/recordings/${OLD.recording}`)).toMatchObject({
      complete: true,
      analyses: [{ id: OLD.analysis, status: 'done', quality: 'good' }],
    });
    expect((await user.get(`/analyses/${OLD.analysis}`)).result).toEqual(OLD_RESULT);
    expect(await user.get(`/analyses/${OLD.analysis}/files/gaw.csv`)).toEqual(content);
    expect((await user.send('GET', `/analyses/${OLD.analysis}/report.pdf`)).status).toBe(200);
    expect(await user.send('GET', `/analyses/${OLD.analysis}/clip.mp4`)).toMatchObject({
      status: 409,
      body: { message: expect.stringContaining('Analyse the recording again') },
    });
    expect(await user.get(`/assets/${OLD.asset}/content`)).toEqual(content);
    expect(JSON.stringify(await user.get(`/patients/${OLD.patient}/course`))).toContain('187.5');
    const change = { version: session.version, diagnoses: ['polyp'] };
    expect(await user.ok('PATCH', `/sessions/${OLD.session}`, change)).toMatchObject({
      diagnoses: ['polyp'],
    });
  });
});
