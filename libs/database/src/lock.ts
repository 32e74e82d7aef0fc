import { InputError } from '@rima/contracts';
import pg from 'pg';

export async function withConnection<Value>(
  url: string,
  use: (client: pg.Client) => Promise<Value>,
): Promise<Value> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 30_000 });
  // A lost connection also fails the query in hand, which reports it.
  client.on('error', () => {});
  await client.connect().catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`Cannot connect to Postgres: ${error.message || error.code}`);
  });
  try {
    return await use(client);
  } finally {
    await client.end();
  }
}

/** One transaction, for which servers that start together take turns. */
export function underLock<Value>(
  url: string,
  change: (client: pg.Client) => Promise<Value>,
): Promise<Value> {
  return withConnection(url, async (client) => {
    await client.query('BEGIN');
    await client.query(`SELECT pg_advisory_xact_lock(hashtext('rima.migrate'))`);
    const value = await change(client);
    await client.query('COMMIT');
    return value;
  });
}
