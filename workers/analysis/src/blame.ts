import { InputError } from '@rima/contracts';
import type { Job } from '@rima/database';
import { describeVersion } from '@rima/pipeline';
import { loadNetwork } from '@rima/segmentation';
import { digestOf } from '@rima/storage';
import type { WorkContext } from './context.js';

/** A wrong setting or a damaged store looks like a bad recording. Resolves to the cause, if it is one of those. */
export async function faultOfServer(
  { database, store, model }: WorkContext,
  { recordingId }: Job,
): Promise<string | undefined> {
  try {
    await (await loadNetwork({ model, threads: 1 })).close();
    await describeVersion(model, { decodes: true });
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  for (const { objectKey, sha256 } of await database.asset.findMany({ where: { recordingId } })) {
    if (objectKey && (await digestOf(await store.read(objectKey))).sha256 !== sha256)
      return 'A stored file no longer has the checksum of its upload, and must be restored from a backup.';
  }
  return undefined;
}
