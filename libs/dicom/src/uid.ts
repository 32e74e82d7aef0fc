import { createHash } from 'node:crypto';

/**
 * The same UID for the same parts: a name-based UUID (RFC 9562, version 8) under the root 2.25
 * (DICOM PS3.5 §B.2). Archives hold these, so a change here would file everything a second time.
 */
export function uidOf(...parts: unknown[]): string {
  const uuid = createHash('sha256').update(JSON.stringify(parts)).digest().subarray(0, 16);
  uuid[6] = (uuid[6]! & 0x0f) | 0x80;
  uuid[8] = (uuid[8]! & 0x3f) | 0x80;
  return `2.25.${BigInt(`0x${uuid.toString('hex')}`)}`;
}
