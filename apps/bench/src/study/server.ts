import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import pg from 'pg';

const RIMA = fileURLToPath(new URL('../../../cli/bin/rima.js', import.meta.url));

/** `rima serve` on a folder of its own, and one signed-in user of it. */
export class BenchServer {
  private cookie = '';

  private constructor(
    readonly url: string,
    private readonly data: string,
    readonly stop: () => Promise<unknown>,
  ) {}

  static async start(data: string, { workers = 0 } = {}): Promise<BenchServer> {
    // The caller's settings could name a real database.
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('RIMA_'));
    const child = spawn(process.execPath, [RIMA, 'serve', '--data', data], {
      env: { ...Object.fromEntries(inherited), RIMA_PORT: '0', RIMA_WORKERS: String(workers) },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const ended = once(child, 'exit');
    for await (const line of createInterface(child.stdout)) {
      const url = /running at (\S+)/.exec(line)?.[1];
      if (url) return new BenchServer(url, data, () => (child.kill('SIGINT'), ended));
    }
    throw new Error('The server did not start');
  }

  /** A GET, or with a body a POST. The time runs until the answer has been read. */
  async send<Answer>(
    path: string,
    body?: object,
    method = body ? 'POST' : 'GET',
  ): Promise<{ answer: Answer; ms: number }> {
    const start = performance.now();
    const response = await fetch(`${this.url}/api/v1${path}`, {
      method,
      headers: {
        cookie: this.cookie,
        'content-type':
          body instanceof Uint8Array ? 'application/octet-stream' : 'application/json',
      },
      body: body instanceof Uint8Array ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const ms = performance.now() - start;
    if (!response.ok) throw new Error(`${path}: ${text}`);
    this.cookie = response.headers.getSetCookie()[0]?.split(';')[0] ?? this.cookie;
    return { answer: (text && JSON.parse(text)) as Answer, ms };
  }

  /** As the database's owner, for what would take days to upload and analyse. */
  async withDatabase<Value>(use: (client: pg.Client) => Promise<Value>): Promise<Value> {
    const read = (name: string): Promise<string> => readFile(join(this.data, name), 'utf8');
    const secrets = JSON.parse(await read('secrets.json')) as { databasePassword: string };
    const client = new pg.Client({
      host: '127.0.0.1',
      port: Number(await read('postgres.port')),
      user: 'rima',
      password: secrets.databasePassword,
      database: 'postgres',
    });
    await client.connect();
    return use(client).finally(() => client.end());
  }
}
