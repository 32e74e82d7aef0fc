import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { InputError } from '@rima/contracts';
import type { Entry } from 'yauzl';
import { withBytes } from '../bytes.js';
import { damaged, MAX_FRAMES } from '../limits.js';

/** Room for a mask beside each frame. */
const MAX_FILES = 2 * MAX_FRAMES + 100;
const HIDDEN = /(^|\/)(\.|__MACOSX\/)/;

/** Files by their names: a folder, or a ZIP archive, which is never unpacked to disk. */
export interface Shelf {
  readonly names: readonly string[];
  read(name: string, mostBytes: number): Promise<Buffer>;
  close(): Promise<void>;
}

function requireSize(size: number, mostBytes: number): void {
  if (size > mostBytes) throw new InputError(`It has ${size} bytes; the limit is ${mostBytes}.`);
}

export async function openFolder(path: string): Promise<Shelf> {
  const names = await readdir(path).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(`The folder cannot be read (${code}): ${path}`);
  });
  return {
    names: names.filter((name) => !HIDDEN.test(name)),
    read: (name, mostBytes) =>
      withBytes(join(path, name), 'picture', async (bytes) => {
        requireSize(bytes.size, mostBytes);
        return bytes.read(0, bytes.size);
      }),
    close: () => Promise.resolve(),
  };
}

function refuse(error: Error): never {
  if (error instanceof InputError) throw error;
  throw damaged('ZIP', `it is cut off, or cannot be unpacked (${error.message.split(/[.\n]/)[0]})`);
}

export async function openArchive(path: string): Promise<Shelf> {
  const { openPromise } = await import('yauzl');
  const archive = await openPromise(path, { autoClose: false }).catch(refuse);
  const entries = new Map<string, Entry>();
  try {
    if (archive.entryCount > MAX_FILES) {
      throw new InputError(`The ZIP file lists more than ${MAX_FILES} files, which is the limit.`);
    }
    for await (const entry of archive.eachEntry()) entries.set(entry.fileName, entry);
  } catch (error) {
    archive.close();
    refuse(error as Error);
  }
  return {
    names: [...entries.keys()].filter((name) => !HIDDEN.test(name)),
    async read(name, mostBytes) {
      const entry = entries.get(name)!;
      requireSize(entry.uncompressedSize, mostBytes);
      if (!entry.canDecodeFileData()) {
        throw new InputError(
          'It is encrypted, or packed by a method other than Deflate. Unpack the archive first.',
        );
      }
      const content = await archive.openReadStreamPromise(entry).then(buffer).catch(refuse);
      if (crc32(content) !== entry.crc32) throw damaged('ZIP', 'a checksum is wrong');
      return content;
    },
    close: () => Promise.resolve(archive.close()),
  };
}
