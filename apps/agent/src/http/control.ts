import { randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { isRunning, readJson, writeJson } from '@rima/spool';
import { z } from 'zod';

const PATIENCE_MS = 60_000;
const noteSchema = z.object({
  url: z.string().regex(/^http:\/\/127\.0\.0\.1:\d+$/),
  token: z.string(),
  pid: z.int().min(1),
});

/** How `rima agent` reaches the running agent: by a note that only the folder's owner can read. */
export class Control {
  readonly token = randomBytes(24).toString('base64url');
  private readonly path: string;

  constructor(folder: string) {
    this.path = join(folder, 'running.json');
  }

  announce(url: string): Promise<void> {
    return writeJson(this.path, { url, token: this.token, pid: process.pid });
  }

  withdraw(): Promise<void> {
    return rm(this.path, { force: true });
  }

  /** Null if no agent runs on this folder. A crash leaves the note, but nobody who knows its token. */
  async ask<Answer>(action: string, body: object = {}): Promise<Answer | null> {
    const note = noteSchema.safeParse(await readJson(this.path)).data;
    if (!note || !isRunning(note.pid)) return null;
    const response = await fetch(`${note.url}/control/${action}`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${note.token}`, 'Content-Type': 'application/json' },
      body: JSON.stringify(body),
      redirect: 'error',
      signal: AbortSignal.timeout(PATIENCE_MS),
    }).catch(() => null);
    if (!response?.headers.has('Rima-Control')) return null;
    const answer: unknown = await response.json();
    if (response.ok) return answer as Answer;
    throw new InputError((answer as Error).message);
  }
}
