import type { Asset } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { createJob } from '../analyses/create-job.js';
import type { JobDispatcher } from '../analyses/job-dispatcher.js';
import { linkVisits } from '../studies/visit-links.js';

interface Stored {
  readonly objectKey: string;
  readonly sha256: string;
  /** Null if it came in one piece. */
  readonly partsSha256: string | null;
}

/**
 * Gives an asset its object, unless it has one, and resolves to the asset as it is now.
 * The transaction that stores a recording's last asset also records its job.
 */
export async function attach(
  actor: Actor,
  dispatcher: JobDispatcher,
  { id, recordingId }: Asset,
  stored: Stored,
): Promise<Asset | null> {
  const { asset, recording } = actor.db;
  // The patient comes first, as in every change that moves a visit.
  const [owner] = await actor.db.$queryRaw<{ id: string }[]>`SELECT p.id FROM "Patient" p
    JOIN "Session" s ON s."patientId" = p.id JOIN "Recording" r ON r."sessionId" = s.id
    WHERE r.id = ${recordingId}::uuid FOR NO KEY UPDATE OF p`;
  // Video and audio may end together, and each would see the other as missing.
  await actor.db.$executeRaw`SELECT FROM "Recording" WHERE id = ${recordingId}::uuid FOR UPDATE`;
  const { count } = await asset.updateMany({
    // The object of an upload that was given up is about to be removed.
    where: { id, objectKey: null, ...(stored.partsSha256 && { uploadKey: stored.objectKey }) },
    data: { ...stored, uploadKey: null, uploadId: null },
  });
  if (count > 0 && (await asset.count({ where: { recordingId, objectKey: null } })) === 0) {
    // An import may add old masks to a recording that is complete, and analysed.
    const [complete] = await recording.updateManyAndReturn({
      where: { id: recordingId, completedAt: null },
      data: { completedAt: new Date() },
    });
    if (complete) {
      if (owner) await linkVisits(actor, owner.id);
      const bulk = complete.imported !== null;
      dispatcher.send(actor, [await createJob(actor.db, complete, {}, { bulk })]);
    }
  }
  return asset.findUnique({ where: { id } });
}
