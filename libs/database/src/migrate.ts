import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { termsOf, type Identity } from '@rima/identity/terms';
import type pg from 'pg';
import { underLock } from './lock.js';

const MIGRATIONS = join(import.meta.dirname, '../../../prisma/migrations');

/** Applies the missing migrations, all or none. */
export function migrate(url: string): Promise<void> {
  return underLock(url, async (client) => {
    for (const name of await pendingMigrations(client)) {
      await client.query(await readFile(join(MIGRATIONS, name, 'migration.sql'), 'utf8'));
      await client.query('INSERT INTO "_Migration" (name) VALUES ($1)', [name]);
    }
    await fillTerms(client);
  });
}

/** A migration asks for the lookup's terms to be made again by setting them to null. */
async function fillTerms(client: pg.Client): Promise<void> {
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

async function pendingMigrations(client: pg.Client): Promise<string[]> {
  await client.query(`CREATE TABLE IF NOT EXISTS "_Migration"
    (name text PRIMARY KEY, "appliedAt" timestamptz NOT NULL DEFAULT now())`);
  const { rows } = await client.query<{ name: string }>('SELECT name FROM "_Migration"');
  const applied = rows.map(({ name }) => name);
  const known = (await readdir(MIGRATIONS)).filter((name) => /^\d{4}_/.test(name)).sort();
  const unknown = applied.find((name) => !known.includes(name));
  if (unknown) {
    throw new InputError(
      `The database was written by a newer Rima (migration ${unknown}). Upgrade Rima to use it.`,
    );
  }
  return known.filter((name) => !applied.includes(name));
}
