import { createWriteStream } from 'node:fs';
import { join, posix } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';

const ALWAYS_ALIKE = { mtime: new Date(1980, 0, 1), forceDosTimestamp: true, mode: 0o100644 };

/** The server takes numbered pictures as one ZIP file. The same pictures give the same bytes. */
export async function packPictures(
  root: string,
  names: readonly string[],
  path: string,
): Promise<void> {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error: Error) => output.destroy(error));
  for (const name of names)
    zip.addFile(join(root, name), posix.basename(name), { ...ALWAYS_ALIKE, compress: false });
  zip.end();
  await pipeline(output, createWriteStream(path));
}
