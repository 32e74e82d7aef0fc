import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { InputError } from '@rima/contracts';
import { isFolder, requireFile } from '@rima/media';
import { readResult } from './result-folder.js';

export async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 }))
    hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** A result names its inputs only by their checksums, and masks must not end up on other frames. */
export async function requireAnalysed(
  folder: string,
  files: { readonly video?: string; readonly audio?: string },
): Promise<void> {
  const { inputs } = (await readResult(folder)).provenance;
  for (const role of ['video', 'audio'] as const) {
    const path = files[role];
    if (path === undefined || (await isFolder(path))) continue;
    await requireFile(path, role);
    const sha256 = await sha256Of(path);
    if (!inputs.some((input) => input.sha256 === sha256))
      throw new InputError(`The result was not made from this ${role} file: ${path}`);
  }
}
