import { closeSync, openSync, readSync } from 'node:fs';
import { InputError } from '@rima/contracts';
import { requireFile } from '@rima/media';

/** A stretch of a file that has not been read. */
export interface Span {
  readonly start: number;
  readonly length: number;
}

export interface Source {
  readonly size: number;
  /** Nothing is allocated for a stretch that the file does not hold. */
  read(start: number, length: number): Buffer;
}

export function damaged(detail: string): InputError {
  return new InputError(
    `The HDF5 file is cut off or damaged: ${detail}. Copy it again from the original.`,
  );
}

export function foreign(detail: string): InputError {
  return new InputError(`The HDF5 file is damaged, or not one of OpenHSV's: ${detail}.`);
}

/** Inexact above 2^53, which is past the end of any file. */
export function uint64(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}

export async function withSource<Value>(
  path: string,
  use: (source: Source) => Value,
): Promise<Value> {
  const size = await requireFile(path, 'HDF5');
  const file = openSync(path, 'r');
  const read = (start: number, length: number): Buffer => {
    if (!(start >= 0 && length >= 0 && start + length <= size))
      throw damaged('a part lies beyond its end');
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let filled = 0; filled < length;) {
      const count = readSync(file, bytes, filled, length - filled, start + filled);
      if (count === 0) throw damaged('it shrank while it was read');
      filled += count;
    }
    return bytes;
  };
  try {
    return use({ size, read });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const isPastRecord = code === 'ERR_OUT_OF_RANGE' || code === 'ERR_BUFFER_OUT_OF_BOUNDS';
    throw isPastRecord ? damaged('a record is too short') : error;
  } finally {
    closeSync(file);
  }
}
