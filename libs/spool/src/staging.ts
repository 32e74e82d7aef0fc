import { createHash } from 'node:crypto';
import { open, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import type { TakeFile } from './take.js';

export const MANIFEST = 'take.json';

/** Where a take's files are written before it is saved. */
export class Draft {
  private readonly roles = new Map<string, TakeFile['role']>();

  constructor(readonly folder: string) {}

  /** Adds a file to the take, and gives the path to write it to. The server shows its name. */
  file(role: TakeFile['role'], name: string): string {
    const isPlain = /^[^/\\\0]{1,255}$/.test(name) && !/^\.+$/.test(name);
    if (!isPlain || name.toLowerCase() === MANIFEST || this.roles.has(name)) {
      throw new InputError(`A take cannot have a file named "${name}". Rename it.`);
    }
    this.roles.set(name, role);
    return join(this.folder, name);
  }

  /** Forces each file onto the disk, and takes its checksum. */
  async seal(): Promise<TakeFile[]> {
    const files: TakeFile[] = [];
    for (const [name, role] of this.roles) {
      const file = await open(join(this.folder, name), 'r+');
      try {
        await file.sync();
        const { size: bytes } = await file.stat();
        if (bytes === 0) throw new InputError(`The ${role} "${name}" is empty.`);
        const hash = createHash('sha256');
        const content = file.createReadStream({ autoClose: false, highWaterMark: 2 ** 20 });
        for await (const chunk of content) hash.update(chunk as Buffer);
        files.push({ role, name, bytes, sha256: hash.digest('hex') });
      } finally {
        await file.close();
      }
    }
    if (!files.some(({ role }) => role === 'video')) throw new InputError('A take needs a video.');
    return files;
  }
}

/** A staging folder's name starts with the id of its process. */
export async function removeAbandoned(staging: string): Promise<void> {
  for (const name of await readdir(staging)) {
    const path = join(staging, name);
    const pid = Number.parseInt(name);
    const isLive =
      pid === process.pid ? (await stat(path)).mtimeMs > performance.timeOrigin : isRunning(pid);
    if (!isLive) await rm(path, { recursive: true, force: true });
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
