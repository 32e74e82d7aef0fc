import { createHash } from 'node:crypto';
import { UnprocessableEntityException } from '@nestjs/common';
import type { Digest } from '@rima/storage';

type Content = AsyncIterable<Uint8Array>;

export const damaged = (what: string): Error =>
  new UnprocessableEntityException(`${what} was damaged on its way. Send it again.`);

/** Throws before its end unless the content is what was named. */
export async function* checked(content: Content, { bytes, sha256 }: Digest): Content {
  const hash = createHash('sha256');
  let left = bytes;
  for await (const chunk of content) {
    left -= chunk.length;
    if (left < 0) break;
    hash.update(chunk);
    yield chunk;
  }
  if (left !== 0 || hash.digest('hex') !== sha256) throw damaged('A part of the file');
}

/** The SHA-256 of the whole, and of each piece of `partBytes`, in one pass. */
export async function checksumsOf(
  content: Content,
  partBytes: number,
): Promise<{ sha256: string; parts: string[] }> {
  const whole = createHash('sha256');
  const parts = [];
  let at = 0;
  for await (let chunk of content) {
    whole.update(chunk);
    while (chunk.length > 0) {
      if (at % partBytes === 0) parts.push(createHash('sha256'));
      const piece = chunk.subarray(0, partBytes - (at % partBytes));
      parts.at(-1)!.update(piece);
      at += piece.length;
      chunk = chunk.subarray(piece.length);
    }
  }
  return { sha256: whole.digest('hex'), parts: parts.map((part) => part.digest('hex')) };
}
