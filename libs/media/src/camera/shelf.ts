import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { InputError } from '@rima/contracts';
import type { Entry, ZipFile } from 'yauzl';
import { openBytes, withBytes, type Bytes } from '../bytes.js';
import { damaged, MAX_FRAMES } from '../limits.js';

/** Room for a mask beside each frame. */
const MAX_FILES = 2 * MAX_FRAMES + 100;
const PIECE_BYTES = 2 ** 20;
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

/** yauzl's own reader ends the process at an offset of over 2^53, so ours checks each one. */
async function zipIn(bytes: Bytes): Promise<ZipFile> {
  const { RandomAccessReader, fromRandomAccessReaderPromise } = await import('yauzl');
  async function* pieces(start: number, end: number): AsyncGenerator<Buffer> {
    for (let at = start; at < end; at += PIECE_BYTES)
      yield await bytes.read(at, Math.min(PIECE_BYTES, end - at));
  }
  class Checked extends RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(pieces(start, end));
    }
    override read(
      ...[target, offset, length, position, done]: Parameters<
        InstanceType<typeof RandomAccessReader>['read']
      >
    ): void {
      bytes
        .read(position, length)
        .then((part) => part.copy(target, offset))
        .then(() => done(null), done);
    }
  }
  return fromRandomAccessReaderPromise(new Checked(), bytes.size, { autoClose: false });
}

export async function openArchive(path: string): Promise<Shelf> {
  const bytes = await openBytes(path, 'ZIP');
  const entries = new Map<string, Entry>();
  let archive: ZipFile;
  try {
    archive = await zipIn(bytes);
    if (archive.entryCount > MAX_FILES) {
      throw new InputError(`The ZIP file lists more than ${MAX_FILES} files, which is the limit.`);
    }
    for await (const entry of archive.eachEntry()) entries.set(entry.fileName, entry);
  } catch (error) {
    await bytes.close();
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
    close: () => bytes.close(),
  };
}
