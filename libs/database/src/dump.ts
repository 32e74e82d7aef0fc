import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { InputError } from '@rima/contracts';
import pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import type { Anchor } from './audit-chain.js';
import { underLock, withConnection } from './lock.js';
import { applyMigrations, appliedMigrations, fillTerms, knownMigrations } from './migrate.js';
import { storedObjects, type StoredObject } from './objects.js';

export interface Table {
  readonly name: string;
  readonly columns: readonly string[];
}

export interface Snapshot {
  readonly migrations: string[];
  readonly tables: Table[];
  /** The end of each audit trail. */
  readonly anchors: Record<string, Anchor>;
  /** In the text format of Postgres's COPY. Read each to its end before the next. */
  rows(table: Table): Readable;
  objects(): AsyncIterable<StoredObject>;
}

/** So that the text reads back the same on any server. */
const EXACT_TEXT = `SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC; SET LOCAL extra_float_digits = 3;
  SET LOCAL row_security = off; SET LOCAL statement_timeout = 0;
  SET LOCAL idle_in_transaction_session_timeout = 0`;

const quoted = pg.escapeIdentifier;
const withColumns = ({ name, columns }: Table): string =>
  `${quoted(name)} (${columns.map(quoted).join()})`;

async function tablesOf(client: pg.Client): Promise<Table[]> {
  const { rows } = await client.query<Table>(`
    SELECT relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
    FROM pg_class JOIN pg_attribute ON attrelid = oid
    WHERE relnamespace = 'public'::regnamespace AND relkind = 'r'
      AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    GROUP BY relname ORDER BY relname`);
  return rows;
}

/** The whole database as of one moment, while others go on writing. */
export function withSnapshot<Value>(
  url: string,
  use: (snapshot: Snapshot) => Promise<Value>,
): Promise<Value> {
  return withConnection(url, async (client) => {
    // A migration waits until the copy is made.
    await client.query(`SELECT pg_advisory_lock_shared(hashtext('rima.migrate'))`);
    await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${EXACT_TEXT}`);
    const heads = await client.query<Anchor & { trail: string }>('SELECT * FROM "AuditHead"');
    return use({
      migrations: await appliedMigrations(client),
      tables: await tablesOf(client),
      anchors: Object.fromEntries(heads.rows.map(({ trail, ...anchor }) => [trail, anchor])),
      rows: (table) => client.query(copyTo(`COPY ${withColumns(table)} TO STDOUT`)),
      objects: () => storedObjects(client),
    });
  });
}

/** Whether every trail has passed through its anchor, as it has if this database grew from that one. */
export function descendsFrom(url: string, anchors: Record<string, Anchor>): Promise<boolean> {
  return withConnection(url, async (client) => {
    const { rowCount } = await client.query(
      `SELECT FROM jsonb_each($1) anchor JOIN "AuditEntry" ON trail = key::uuid
        AND number = (value ->> 'number')::int AND hash = value ->> 'hash'`,
      [anchors],
    );
    return rowCount === Object.keys(anchors).length;
  });
}

/** Holds between containers and hosts too, which share no lock of the kernel. */
export function withBackupLock<Value>(
  url: string,
  folder: string,
  work: () => Promise<Value>,
): Promise<Value> {
  return withConnection(url, async (client) => {
    const { rows } = await client.query<{ held: boolean }>(
      `SELECT pg_try_advisory_lock(hashtext('rima.backup'), hashtext($1)) AS held`,
      [folder],
    );
    if (!rows[0]!.held) throw new InputError(`Another backup is being written to ${folder}.`);
    return work();
  });
}

async function requireRoom(client: pg.Client, migrations: readonly string[]): Promise<void> {
  const known = await knownMigrations();
  const unknown = migrations.find((name) => !known.includes(name));
  if (unknown)
    throw new InputError(
      `The backup is of a newer Rima (migration ${unknown}). Upgrade Rima first.`,
    );
  if ((await tablesOf(client)).length === 0) return;
  const applied = await appliedMigrations(client);
  const isUsed =
    applied.length === 0 ||
    (await client.query('SELECT FROM "User" UNION ALL SELECT FROM "Site" LIMIT 1')).rowCount;
  if (isUsed)
    throw new InputError('The database holds data, which is kept. Restore into a new, empty one.');
  if (applied.some((name) => !migrations.includes(name)))
    throw new InputError(
      'A newer Rima than that of the backup has set this database up. Restore into a new, empty one, before the server first starts.',
    );
}

/** Throws if `loadDump` would refuse. */
export function requireRoomForDump(url: string, migrations: readonly string[]): Promise<void> {
  return withConnection(url, (client) => requireRoom(client, migrations));
}

/** Fills an unused database as it was under `migrations`, then applies the later ones. All or nothing. */
export function loadDump(
  url: string,
  migrations: readonly string[],
  tables: readonly (Table & { rows(): AsyncIterable<Uint8Array> })[],
): Promise<void> {
  return underLock(url, async (client) => {
    await requireRoom(client, migrations);
    await client.query(EXACT_TEXT);
    await applyMigrations(client, migrations);
    const forEach = (change: string): Promise<unknown> =>
      client.query(tables.map(({ name }) => `ALTER TABLE ${quoted(name)} ${change}`).join(';'));
    // Put back afterwards, which checks them all.
    const { rows: keys } = await client.query<{ drop: string; add: string }>(`
      SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS drop,
        format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add
      FROM pg_constraint WHERE contype = 'f' AND connamespace = 'public'::regnamespace`);
    for (const { drop } of keys) await client.query(drop);
    await forEach('DISABLE TRIGGER USER');
    for (const table of tables) {
      await client.query(`TRUNCATE ${quoted(table.name)}`);
      await pipeline(table.rows(), client.query(copyFrom(`COPY ${withColumns(table)} FROM STDIN`)));
    }
    await forEach('ENABLE TRIGGER USER');
    for (const { add } of keys) await client.query(add);
    await applyMigrations(client, await knownMigrations());
    await fillTerms(client);
    await client.query(`ANALYZE ${tables.map(({ name }) => quoted(name)).join()}`);
  });
}
