import { rename, rm, writeFile } from 'node:fs/promises';
import { InputError } from '@rima/contracts';

/** A reader sees the old content or the new, never a part. */
export async function replaceFile(path: string, content: string): Promise<void> {
  const draft = `${path}.part`;
  try {
    await writeFile(draft, content);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(`${path} cannot be written (${code}). Is it open in another program?`);
  }
}
