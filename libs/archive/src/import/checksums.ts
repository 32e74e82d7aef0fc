import { createHash } from 'node:crypto';
import { appendFile, readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { sha256Of } from '@rima/exchange';

export const textSha256 = (text: string): string => createHash('sha256').update(text).digest('hex');

/** Remembers files' checksums, so that a second run need not read terabytes. The file names nobody. */
export class Checksums {
  private constructor(
    private readonly path: string,
    private readonly known: Map<string, string>,
  ) {}

  static async open(path: string): Promise<Checksums> {
    const lines = (await readFile(path, 'latin1').catch(() => '')).matchAll(
      /^(\w{64}) (\w{64})$/gm,
    );
    return new Checksums(path, new Map(Array.from(lines, ([, key, value]) => [key!, value!])));
  }

  async of(path: string): Promise<string> {
    const { size, mtimeMs, ctimeMs } = await stat(path);
    const key = textSha256(JSON.stringify([resolve(path), size, mtimeMs, ctimeMs]));
    const known = this.known.get(key);
    if (known) return known;
    const sha256 = await sha256Of(path);
    await appendFile(this.path, `\n${key} ${sha256}`);
    return sha256;
  }
}
