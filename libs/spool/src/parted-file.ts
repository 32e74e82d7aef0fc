import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { InputError, partsOf, type Part } from '@rima/contracts';
import type { TakeFile } from './take.js';

const sha256 = (content: Uint8Array): string => createHash('sha256').update(content).digest('hex');

/** A take's file, read a part at a time. It throws an InputError if it is not as it was saved. */
export class PartedFile {
  readonly checksums: string[] = [];
  private readonly buffer: Buffer;

  private constructor(
    readonly path: string,
    bytes: number,
  ) {
    this.buffer = Buffer.alloc(partsOf(bytes)[0]!.bytes);
  }

  static async open(
    path: string,
    saved: Pick<TakeFile, 'bytes' | 'sha256'>,
    signal: AbortSignal,
  ): Promise<PartedFile> {
    const file = new PartedFile(path, saved.bytes);
    const whole = createHash('sha256');
    for (const part of partsOf(saved.bytes)) {
      signal.throwIfAborted();
      const content = await file.load(part);
      whole.update(content);
      file.checksums.push(sha256(content));
    }
    if (whole.digest('hex') !== saved.sha256) throw file.unsound('has changed since it was saved');
    return file;
  }

  /** The bytes are valid until the next call. */
  async read(part: Part): Promise<Buffer> {
    const content = await this.load(part);
    if (sha256(content) === this.checksums[part.number - 1]) return content;
    throw this.unsound('has changed since it was saved');
  }

  private async load({ start, bytes }: Part): Promise<Buffer> {
    const handle = await open(this.path).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ENOENT' ? this.unsound('is missing') : error;
    });
    const { bytesRead } = await handle
      .read(this.buffer, 0, bytes, start)
      .finally(() => handle.close());
    return this.buffer.subarray(0, bytesRead);
  }

  private unsound(how: string): InputError {
    return new InputError(
      `${this.path} ${how}. Check this computer's disk and its virus scanner, and try again, or upload what is left by hand.`,
    );
  }
}
