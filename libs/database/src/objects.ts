import type pg from 'pg';
import { withConnection } from './lock.js';

export interface StoredObject {
  readonly key: string;
  readonly bytes: number;
  readonly sha256: string;
}

const PAGE = 2000;

/** Every object that a row refers to. One that is missing here is left out of backups. */
const OBJECTS = `
  SELECT "objectKey" AS key, bytes::float8, sha256 FROM "Asset" WHERE "objectKey" IS NOT NULL
  UNION SELECT "objectKey", bytes, sha256 FROM "Model" WHERE state <> 'refused'
  UNION SELECT "objectKey", bytes, sha256 FROM "ExerciseTake"
  UNION SELECT file.* FROM "Analysis",
    jsonb_to_recordset(files) AS file ("objectKey" text, bytes float8, sha256 text)`;

/** Within a transaction. */
export async function* storedObjects(client: pg.Client): AsyncGenerator<StoredObject> {
  await client.query(`DECLARE objects NO SCROLL CURSOR FOR ${OBJECTS} ORDER BY key`);
  for (;;) {
    const { rows } = await client.query<StoredObject>(`FETCH ${PAGE} FROM objects`);
    yield* rows;
    if (rows.length < PAGE) break;
  }
  await client.query('CLOSE objects');
}

export interface Inventory {
  /** In the order of their keys. */
  objects(): AsyncGenerator<StoredObject>;
  /** Those of the keys that no row refers to. */
  unknown(keys: readonly string[]): Promise<string[]>;
}

/** The objects that rows refer to at this moment, held by Postgres with no transaction left open. */
export function withInventory<Value>(
  url: string,
  use: (inventory: Inventory) => Promise<Value>,
): Promise<Value> {
  return withConnection(url, async (client) => {
    await client.query(`CREATE TEMPORARY TABLE known AS ${OBJECTS};
      CREATE INDEX ON known (key); ANALYZE known`);
    return use({
      async *objects() {
        for (let after = ''; ;) {
          const { rows } = await client.query<StoredObject>(
            'SELECT * FROM known WHERE key > $1 ORDER BY key LIMIT $2',
            [after, PAGE],
          );
          yield* rows;
          if (rows.length < PAGE) return;
          after = rows.at(-1)!.key;
        }
      },
      unknown: async (keys) => {
        const { rows } = await client.query<{ key: string }>(
          `SELECT key FROM unnest($1::text[]) given (key)
           WHERE NOT EXISTS (SELECT FROM known WHERE known.key = given.key)`,
          [keys],
        );
        return rows.map(({ key }) => key);
      },
    });
  });
}
