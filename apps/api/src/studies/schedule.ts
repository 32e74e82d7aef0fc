import type { DueVisit, ScheduledVisit } from '@rima/contracts';
import { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';

const MOST_DUE = 200;
const DAYS_AHEAD = 14;
const DAYS_MISSED = 30;

const SCHEDULE = Prisma.sql`
  SELECT e.id AS "enrolmentId", e."patientId", e."studyId", e.pseudonym,
    t.id AS "timepointId", t.name AS timepoint, v."sessionId",
    e."startDate" + t.day - t."daysBefore" AS opens, e."startDate" + t.day + t."daysAfter" AS closes,
    visit_state(t, CASE WHEN s.date <= coalesce(e."withdrawnOn", 'infinity') THEN s.date - e."startDate" END,
      current_date - e."startDate", e."withdrawnOn" - e."startDate") AS state
  FROM "Enrolment" e JOIN "Timepoint" t USING ("studyId")
  LEFT JOIN "Visit" v ON (v."enrolmentId", v."timepointId") = (e.id, t.id)
  LEFT JOIN "Session" s ON s.id = v."sessionId"`;

const VISIT = Prisma.sql`"timepointId", timepoint, "sessionId", state,
  to_char(opens, 'YYYY-MM-DD') AS "from", to_char(closes, 'YYYY-MM-DD') AS "to"`;

export function scheduleOf({ db }: Actor, enrolmentId: string): Promise<ScheduledVisit[]> {
  return db.$queryRaw`SELECT ${VISIT} FROM (${SCHEDULE}) v WHERE "enrolmentId" = ${enrolmentId}::uuid ORDER BY opens`;
}

/** The site's visits that are due, soon will be, or were lately missed; the most urgent first. */
export async function dueVisits(actor: Actor): Promise<DueVisit[]> {
  const visits = await actor.db.$queryRaw<DueVisit[]>`
    SELECT ${VISIT}, "patientId", pseudonym, p."familyName", p."givenName", study.name AS study
    FROM (${SCHEDULE}) v JOIN "Patient" p ON p.id = "patientId" JOIN "Study" study ON study.id = "studyId"
    WHERE state IN ('due', 'upcoming', 'missed') AND study."lockedAt" IS NULL
      AND opens <= current_date + ${DAYS_AHEAD}::int AND closes >= current_date - ${DAYS_MISSED}::int
    ORDER BY state <> 'due', closes, pseudonym LIMIT ${MOST_DUE}`;
  actor.note({ patientIds: visits.map(({ patientId }) => patientId) });
  return visits;
}
