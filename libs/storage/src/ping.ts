import type { ObjectStore } from './object-store.js';

export function isMissing(error: unknown): boolean {
  return ['ENOENT', 'NotFound', 'NoSuchKey'].includes(String((error as { code?: string }).code));
}

/** Resolves if the store answers, which it shows by saying that it lacks an object. */
export async function pingStore(store: ObjectStore): Promise<void> {
  await store.size('absent').catch((error: unknown) => isMissing(error) || Promise.reject(error));
}
