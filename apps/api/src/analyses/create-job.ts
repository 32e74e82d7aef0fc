import type { AnalysisSettings, Orientation } from '@rima/contracts';
import type { Recording, Transaction } from '@rima/database';

/** The site's active model, unless a study may count the recording: studies pin the server's. */
async function modelFor(db: Transaction, { sessionId }: Recording): Promise<string | null> {
  const active = await db.model.findFirst({ where: { isActive: true } });
  if (!active) return null;
  const enrolments = await db.enrolment.count({
    where: {
      usable: true,
      patient: { sessions: { some: { id: sessionId } } },
      OR: [{ studySite: { study: { lockedAt: null } } }, { visits: { some: { sessionId } } }],
    },
  });
  return enrolments > 0 ? null : active.id;
}

/** What the settings leave out is as the upload gave it. Resolves to the job's id. */
export async function createJob(
  db: Transaction,
  recording: Recording,
  settings: AnalysisSettings = {},
  { bulk } = { bulk: false },
): Promise<string> {
  const { id: recordingId, siteId, fps, orientation } = recording;
  const given = { fps: fps ?? undefined, orientation: orientation as Orientation };
  const modelId = await modelFor(db, recording);
  const data = { siteId, recordingId, modelId, bulk, settings: { ...given, ...settings } };
  return (await db.job.create({ data, select: { id: true } })).id;
}
