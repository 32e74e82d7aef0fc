import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { termsOf, type Identity } from '@rima/identity/terms';
import type pg from 'pg';
import { underLock, withConnection } from './lock.js';

const MIGRATIONS = join(import.meta.dirname, '../../../prisma/migrations');

/** Applies the missing migrations, all or none. */
export function migrate(url: string): Promise<void> {
  return underLock(url, async (client) => {
    await applyMigrations(client, await knownMigrations());
    await fillTerms(client);
  });
}

/** Throws unless the database is of this very version. */
export function requireCurrent(url: string): Promise<void> {
  return withConnection(url, async (client) => {
    const known = await knownMigrations();
    const pending = await pendingMigrations(client, known);
    if (pending.length === known.length) throw new InputError('The database holds no Rima data.');
    if (pending.length === 0) return;
    throw new InputError(
      'The database is of an older Rima. Run this command with that version, or start this one first, which upgrades it.',
    );
  });
}

export async function applyMigrations(client: pg.Client, names: readonly string[]): Promise<void> {
  await client.query(`CREATE TABLE IF NOT EXISTS "_Migration"
    (name text PRIMARY KEY, "appliedAt" timestamptz NOT NULL DEFAULT now())`);
  for (const name of await pendingMigrations(client, names)) {
    await client.query(await readFile(join(MIGRATIONS, name, 'migration.sql'), 'utf8'));
    await client.query('INSERT INTO "_Migration" (name) VALUES ($1)', [name]);
  }
}

/** A migration asks for the lookup's terms to be made again by setting them to null. */
export async function fillTerms(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ id: string; records: Identity[] }>(`
    SELECT p.id, json_agg(r) AS records FROM "Patient" p
    JOIN LATERAL (SELECT p.* UNION ALL SELECT * FROM "Patient" WHERE "mergedIntoId" = p.id) r ON true
    WHERE p.terms IS NULL AND p."mergedIntoId" IS NULL GROUP BY p.id`);
  await client.query(
    `UPDATE "Patient" p SET terms = made.terms
     FROM unnest($1::uuid[], $2::text[]) made (id, terms) WHERE p.id = made.id`,
    [rows.map(({ id }) => id), rows.map(({ records }) => termsOf(records))],
  );
}

export async function knownMigrations(): Promise<string[]> {
  return (await readdir(MIGRATIONS)).filter((name) => /^\d{4}_/.test(name)).sort();
}

export async function appliedMigrations(client: pg.Client): Promise<string[]> {
  const { rowCount } = await client.query(`SELECT WHERE to_regclass('"_Migration"') IS NOT NULL`);
  if (!rowCount) return [];
  const { rows } = await client.query<{ name: string }>(
    'SELECT name FROM "_Migration" ORDER BY name',
  );
  return rows.map(({ name }) => name);
}

async function pendingMigrations(client: pg.Client, known: readonly string[]): Promise<string[]> {
  const applied = await appliedMigrations(client);
  const unknown = applied.find((name) => !known.includes(name));
  if (unknown) {
    throw new InputError(
      `The database was written by a newer Rima (migration ${unknown}). Upgrade Rima to use it.`,
    );
  }
  return known.filter((name) => !applied.includes(name));
}
