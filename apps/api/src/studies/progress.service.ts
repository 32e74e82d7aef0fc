import type { Dashboard, ParticipantPage, ParticipantQuery } from '@rima/contracts';
import { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';

const PAGE = 100;

const VISITS = Prisma.sql`
  SELECT p.pseudonym, p."siteId", p."armId", p."withdrawnDay" IS NOT NULL AS withdrawn,
    t.id AS "timepointId", t.day AS planned, v.day,
    CASE WHEN p.usable THEN visit_state(t, v.day, p.today, p."withdrawnDay") ELSE 'withdrawn' END AS state
  FROM "StudyParticipant" p CROSS JOIN "Timepoint" t
  LEFT JOIN "StudyVisit" v ON (v."enrolmentId", v."timepointId") = (p.id, t.id)`;

export async function dashboard({ db }: Actor): Promise<Dashboard> {
  return {
    enrolment:
      await db.$queryRaw`SELECT "siteId", "armId", "withdrawnDay" IS NOT NULL AS withdrawn, count(*)::int
      FROM "StudyParticipant" GROUP BY 1, 2, 3`,
    visits:
      await db.$queryRaw`SELECT "siteId", "timepointId", state, count(*)::int FROM (${VISITS}) v GROUP BY 1, 2, 3`,
    takes:
      await db.$queryRaw`SELECT "siteId", quality::text, state, count(*)::int FROM "StudyTake" GROUP BY 1, 2, 3`,
  };
}

/** Rows that carry the count of all, as a page. */
export function toPage<Row>(rows: (Row & { total?: number })[]): { items: Row[]; total: number } {
  const total = rows[0]?.total ?? 0;
  for (const row of rows) delete row.total;
  return { items: rows, total };
}

export async function listParticipants(
  { db }: Actor,
  { state, offset }: ParticipantQuery,
): Promise<ParticipantPage> {
  return toPage(
    await db.$queryRaw<ParticipantPage['items']>`
      SELECT pseudonym, "siteId", "armId", withdrawn, (count(*) OVER ())::int AS total,
        json_agg(json_build_object('timepointId', "timepointId", 'state', state, 'day', day) ORDER BY planned) AS visits
      FROM (${VISITS}) v GROUP BY 1, 2, 3, 4 HAVING bool_or(state = coalesce(${state ?? null}, state))
      ORDER BY length(pseudonym), pseudonym LIMIT ${PAGE} OFFSET ${offset}`,
  );
}
