import type { Worklist, WorklistItem } from '@rima/contracts';
import { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';

const PAGE = 100;

type Row = Omit<WorklistItem, 'createdAt'> & { readonly createdAt: Date };

/** One index gives the page and the count; all else is looked up for the page's rows alone. */
export async function readWorklist(actor: Actor, isSeen: boolean): Promise<Worklist> {
  const { db } = actor;
  const entries = Prisma.sql`"WorklistEntry" WHERE "seenAt" IS ${Prisma.raw(isSeen ? 'NOT NULL' : 'NULL')}`;
  const order = Prisma.sql`ORDER BY "seenAt" DESC, "newsAt" DESC, "recordingId" DESC`;
  const rows = await db.$queryRaw<Row[]>`
    SELECT e."recordingId", r."sessionId", s."patientId", p."familyName", p."givenName",
      to_char(p."birthDate", 'YYYY-MM-DD') AS "birthDate", to_char(s.date, 'YYYY-MM-DD') AS date,
      r.task, r."createdAt", r.version, e."seenAt" IS NOT NULL AS "isSeen",
      CASE WHEN j.id IS NULL THEN 'incomplete' WHEN j.status IN ('queued', 'running') THEN 'analysing'
        WHEN w.reason IS NOT NULL THEN 'rejected' WHEN j.status = 'failed' THEN 'failed'
        ELSE a.quality::text END AS state,
      CASE WHEN j.status IN ('queued', 'running') THEN ''
        ELSE coalesce(w.reason, j.error, a.result #>> '{quality,findings,0,message}', '') END AS detail
    FROM (SELECT * FROM ${entries} ${order} LIMIT ${PAGE}) e
    JOIN "Recording" r ON r.id = e."recordingId"
    JOIN "Session" s ON s.id = r."sessionId" JOIN "Patient" p ON p.id = s."patientId"
    LEFT JOIN LATERAL (SELECT id, status, error FROM "Job" WHERE "recordingId" = r.id
      ORDER BY "createdAt" DESC LIMIT 1) j ON true
    LEFT JOIN "Analysis" a ON a.id = j.id
    LEFT JOIN LATERAL (SELECT reason FROM "Review" WHERE "analysisId" IN (j.id, e."rejectedId")
      AND NOT accepted ORDER BY "analysisId" = e."rejectedId" DESC, "studyId" LIMIT 1) w ON true
    ${order}`;
  const [count] = await db.$queryRaw<{ total: number }[]>`
    SELECT count(*)::int AS total FROM ${entries}`;
  actor.note({ patientIds: rows.map(({ patientId }) => patientId) });
  const items = rows.map((row) => ({ ...row, createdAt: row.createdAt.toISOString() }));
  return { items, total: count!.total };
}

export async function markSeen(actor: Actor, recordingId: string, isSeen: boolean): Promise<void> {
  const data = { seenAt: isSeen ? new Date() : null };
  await actor.db.worklistEntry.updateMany({ where: { recordingId }, data });
  actor.note({ detail: isSeen ? 'seen' : 'not seen' });
}
