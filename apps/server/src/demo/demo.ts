import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSettings } from '@rima/settings';
import { serveWith } from '../serve.js';

/** A server with a synthetic trial, in a folder that goes when it stops. It ignores the real server's settings. */
export async function demo({
  port,
  participants,
}: {
  port: number;
  participants: number;
}): Promise<void> {
  const data = await mkdtemp(join(tmpdir(), 'rima-demo-'));
  const password = randomBytes(9).toString('base64url');
  const fill = async (url: string): Promise<void> => {
    const emails = await (await import('./trial.js')).runTrial(url, password, participants);
    console.log(
      `The demo study is ready at ${url}\nSign in with the password ${password} as any of:`,
    );
    console.log(
      `${emails.map((email) => `  ${email}\n`).join('')}Ctrl-C stops the demo, and removes its data.`,
    );
  };
  await serveWith(readSettings({ data, port }, {}), fill).finally(() =>
    rm(data, { recursive: true, force: true, maxRetries: 5 }),
  );
}
