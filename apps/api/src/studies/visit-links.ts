import type { Actor } from '../access/actor.js';

/**
 * Gives each of the patient's open timepoints the session in its window that is nearest to its
 * day, among those that have a recording or a rating.
 *
 * @param sessionId Only this one, so that what a clinician has set by hand for others stays.
 */
export async function linkVisits(
  { db }: Actor,
  patientId: string,
  sessionId: string | null = null,
): Promise<void> {
  await db.$executeRaw`
    INSERT INTO "Visit" ("enrolmentId", "timepointId", "sessionId", "studyId", "siteId")
    SELECT DISTINCT ON (e.id, t.id) e.id, t.id, s.id, e."studyId", e."siteId"
    FROM "Enrolment" e JOIN "Timepoint" t USING ("studyId") JOIN "Session" s USING ("patientId")
    WHERE "patientId" = ${patientId}::uuid AND s.id = coalesce(${sessionId}::uuid, s.id)
      AND s.date - e."startDate" BETWEEN t.day - t."daysBefore" AND t.day + t."daysAfter"
      AND s.date <= coalesce(e."withdrawnOn", 'infinity')
      AND (s.ratings <> '{}' OR EXISTS (SELECT FROM "Recording" WHERE "sessionId" = s.id))
      AND study_is_open(e."studyId")
    ORDER BY e.id, t.id, EXISTS (SELECT FROM "Recording" WHERE "sessionId" = s.id) DESC,
      abs(s.date - e."startDate" - t.day), s."createdAt"
    ON CONFLICT DO NOTHING`;
}

/** A session whose only recording was another patient's is no visit. */
export async function unlinkIfEmpty({ db }: Actor, sessionId: string): Promise<void> {
  await db.visit.deleteMany({
    where: { sessionId, session: { recordings: { none: {} }, ratings: { equals: {} } } },
  });
}
