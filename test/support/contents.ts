import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

/** Every row of every table, but those that a running worker keeps of itself. */
export async function allRows(sql) {
  const tables = await sql(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`);
  const rows = {};
  for (const { tablename } of tables.filter((table) => table.tablename !== 'Worker')) {
    rows[tablename] = (await sql(`SELECT * FROM "${tablename}"`))
      .map((row) => JSON.stringify(row))
      .sort();
  }
  return rows;
}

/** The checksum of each file under a folder, by its path there. */
export function allFiles(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(
    files.map((path) => [
      relative(folder, path),
      createHash('sha256').update(readFileSync(path)).digest('hex'),
    ]),
  );
}
