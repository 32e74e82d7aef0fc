import { join } from 'node:path';
import type { RunSettings } from '@rima/settings';
import { FolderStore } from './folder-store.js';
import type { ObjectStore } from './object-store.js';
import { UrlSigner } from './url-signer.js';

export async function openStore({
  data,
  secret,
  s3,
}: Pick<RunSettings, 'data' | 'secret' | 's3'>): Promise<ObjectStore> {
  if (!s3) return FolderStore.open(join(data, 'objects'), new UrlSigner(secret));
  const { S3Store } = await import('./s3-store.js');
  return S3Store.open(s3);
}

/** A store in any folder, which is not touched until something is put there. It signs no address. */
export function folderStore(folder: string): ObjectStore {
  return new FolderStore(folder, new UrlSigner(''));
}
