import { createHash, randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, writeJson } from '@rima/spool';
import { z } from 'zod';

export const LINK_MINUTES = 30;

const secretSchema = z.object({ sha256: z.string(), madeAt: z.number() });
export const digest = (secret: string): string => createHash('sha256').update(secret).digest('hex');

async function issue(path: string): Promise<string> {
  const secret = randomBytes(24).toString('base64url');
  await writeJson(path, { sha256: digest(secret), madeAt: Date.now() });
  return secret;
}

async function read(path: string): Promise<z.infer<typeof secretSchema> | undefined> {
  return secretSchema.safeParse(await readJson(path)).data;
}

/** The one browser that may drive the agent. Only digests are kept. */
export class BrowserKey {
  private readonly codePath: string;
  private readonly keyPath: string;
  private spent?: string;

  constructor(folder: string) {
    this.codePath = join(folder, 'browser-link.json');
    this.keyPath = join(folder, 'browser.json');
  }

  async isPaired(): Promise<boolean> {
    return (await read(this.keyPath)) !== undefined;
  }

  /** The code is in the fragment, which a browser sends nowhere by itself. */
  async newLink(url: string): Promise<string> {
    return `${url}/#${await issue(this.codePath)}`;
  }

  /** Swaps a link's code, once, for a key that replaces the earlier browser's. */
  async redeem(code: string): Promise<string | null> {
    const link = await read(this.codePath);
    if (link?.sha256 !== digest(code) || link.sha256 === this.spent) return null;
    if (Date.now() - link.madeAt > LINK_MINUTES * 60_000) return null;
    this.spent = link.sha256;
    rmSync(this.codePath, { force: true });
    return issue(this.keyPath);
  }

  async admits(key: string): Promise<boolean> {
    return (await read(this.keyPath))?.sha256 === digest(key);
  }
}
