import { createReadStream } from 'node:fs';
import { digestOf, type ObjectStore } from '@rima/storage';

/** As a folder and as S3 say it. */
const MISSING = ['ENOENT', 'NoSuchKey', 'NotFound'];

/** Places an object at a path, and tells whether it is there as it was stored. */
export async function fetchIntact(
  store: ObjectStore,
  { objectKey, sha256 }: { readonly objectKey: string; readonly sha256: string },
  path: string,
): Promise<boolean> {
  try {
    await store.placeAt(objectKey, path);
    return (await digestOf(createReadStream(path))).sha256 === sha256;
  } catch (error) {
    if (MISSING.includes((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}
