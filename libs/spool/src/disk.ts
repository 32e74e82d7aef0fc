import { randomUUID } from 'node:crypto';
import { open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '@rima/contracts';

/** A new name outlasts a power cut only once its folder is on disk. Windows has no such call. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}

/** A crash leaves the old content or the new, never a mixture. */
export async function writeJson(path: string, value: unknown): Promise<void> {
  const draft = `${path}.${randomUUID()}.draft`;
  try {
    await writeFile(draft, JSON.stringify(value, null, 2), { mode: 0o600, flush: true });
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
  await syncFolder(dirname(path));
}

/** Undefined if there is no such file, and null if it is not JSON. */
export async function readJson(path: string): Promise<unknown> {
  try {
    // The decoder drops the byte-order mark that Notepad adds.
    return JSON.parse(new TextDecoder().decode(await readFile(path)));
  } catch (error) {
    if (error instanceof SyntaxError) return null;
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Puts the disk's refusals into words. Other errors stay as they are. */
export function explainDisk(error: unknown, folder: string): unknown {
  const { code = '' } = error as NodeJS.ErrnoException;
  if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code)) {
    return new InputError(`The disk of ${folder} is full. Free some space, then save again.`);
  }
  if (['EACCES', 'EPERM', 'EROFS', 'ENOTDIR', 'EEXIST'].includes(code)) {
    return new InputError(`Cannot write to ${folder} (${code}). Choose a folder of your own.`);
  }
  return error;
}
