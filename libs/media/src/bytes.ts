import { open } from 'node:fs/promises';
import { InputError } from '@rima/contracts';
import { requireFile } from './container.js';
import { COPY_AGAIN } from './limits.js';

/** A file's content. Nothing is allocated for a stretch that lies beyond its end. */
export interface Bytes {
  readonly size: number;
  /** @throws InputError if the file ends before `end`. */
  require(end: number): void;
  read(start: number, length: number): Promise<Buffer>;
  close(): Promise<void>;
}

function requireEnd(role: string, size: number, end: number): void {
  if (end <= size) return;
  throw new InputError(
    `The ${role} file is cut off: it has ${size} bytes, and its header promises ${end}. ${COPY_AGAIN}`,
  );
}

export async function openBytes(path: string, role: string): Promise<Bytes> {
  const size = await requireFile(path, role);
  const file = await open(path);
  return {
    size,
    require: (end) => requireEnd(role, size, end),
    async read(start, length) {
      requireEnd(role, size, start + length);
      const buffer = Buffer.allocUnsafeSlow(length);
      for (let filled = 0; filled < length;) {
        const { bytesRead } = await file.read(buffer, filled, length - filled, start + filled);
        if (bytesRead === 0) requireEnd(role, start + filled, start + length);
        filled += bytesRead;
      }
      return buffer;
    },
    close: () => file.close(),
  };
}

export async function withBytes<T>(
  path: string,
  role: string,
  use: (bytes: Bytes) => Promise<T>,
): Promise<T> {
  const bytes = await openBytes(path, role);
  return use(bytes).finally(() => bytes.close());
}

export function bytesIn(buffer: Buffer, role: string): Bytes {
  return {
    size: buffer.length,
    require: (end) => requireEnd(role, buffer.length, end),
    async read(start, length) {
      requireEnd(role, buffer.length, start + length);
      return buffer.subarray(start, start + length);
    },
    close: () => Promise.resolve(),
  };
}
