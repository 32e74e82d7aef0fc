import type { PatientList, PatientSearch } from '@rima/contracts';
import { Prisma } from '@rima/database';
import { searchStages, termRanges, type Stage } from '@rima/identity';
import type { Actor } from '../access/actor.js';
import { toPatientDto } from './patient.dto.js';

/** The count stops this far past the page's start, so a broad query costs no more at a large site. */
const COUNTED = 250;

const byName = new Intl.Collator('en', { numeric: true }).compare;

interface Hit {
  readonly id: string;
  readonly match: Stage['match'];
}

/** Each has a row if the patient `p` passes. The one that is likely to let fewest pass comes first. */
function filtersOf({ diagnosis, studyId, visitFrom, visitTo }: PatientSearch): Prisma.Sql[] {
  const { sql } = Prisma;
  const hasSession = (condition: Prisma.Sql): Prisma.Sql =>
    sql`SELECT FROM "Session" WHERE "patientId" = p.id AND ${condition}`;
  const visited = sql`date BETWEEN ${visitFrom ?? '1850-01-01'}::date AND ${visitTo ?? '9999-12-31'}::date`;
  return [
    studyId &&
      sql`SELECT FROM "Enrolment" WHERE "patientId" = p.id AND "studyId" = ${studyId}::uuid`,
    (visitFrom ?? visitTo) && hasSession(visited),
    diagnosis && hasSession(sql`${diagnosis} = ANY (diagnoses)`),
  ].filter((filter) => typeof filter === 'object');
}

const allExist = (queries: readonly Prisma.Sql[]): Prisma.Sql =>
  queries.reduce((all, query) => Prisma.sql`${all} AND EXISTS (${query})`, Prisma.sql`true`);

/**
 * Row-level security lets an index serve only plain comparisons, not trigrams. So the rarest word
 * becomes ranges of terms, and the others are tested on the patients found. `OFFSET 0` holds the
 * planner to that order. A recursive `UNION` drops repeats as they come, where `DISTINCT` would
 * first read every range to its end.
 */
async function matching(
  { db }: Actor,
  { words }: Stage,
  filters: readonly Prisma.Sql[],
): Promise<string[]> {
  const { from, to } = termRanges(words[0]!);
  const others = words
    .slice(1)
    .map((patterns) => ` (?:${patterns.join('|').replaceAll('.', '[a-z]')})`);
  const passes = allExist(filters.map((filter) => Prisma.sql`${filter} OFFSET 0`));
  const rows = await db.$queryRaw<{ id: string; name: string }[]>`
    WITH RECURSIVE found (id) AS (
      SELECT "patientId" FROM unnest(${from}::text[], ${to}::text[]) r (low, high),
        LATERAL (SELECT "patientId" FROM "PatientTerm" WHERE term BETWEEN low AND high OFFSET 0) t
      UNION SELECT id FROM found WHERE false)
    SELECT p.id, name FROM (SELECT id FROM found p WHERE ${passes} OFFSET 0) p,
      LATERAL (SELECT "familyName" || ', ' || "givenName" AS name FROM "Patient"
        WHERE id = p.id AND terms ~ ALL (${others}::text[]) OFFSET 0) named
    LIMIT ${COUNTED}`;
  return rows.sort((a, b) => byName(a.name, b.name) || byName(a.id, b.id)).map(({ id }) => id);
}

async function find(actor: Actor, search: PatientSearch): Promise<{ hits: Hit[]; more: boolean }> {
  const hits = new Map<string, Hit>();
  for (const stage of searchStages(search.query)) {
    if (stage.isLastResort && hits.size > 0) break;
    // The same on every page, so that the pages fit together.
    const ids = await matching(actor, stage, filtersOf(search));
    for (const id of ids) if (!hits.has(id)) hits.set(id, { id, match: stage.match });
    if (ids.length === COUNTED) return { hits: [...hits.values()], more: true };
  }
  return { hits: [...hits.values()], more: false };
}

async function newest(
  { db }: Actor,
  search: PatientSearch,
): Promise<{ hits: Hit[]; more: boolean }> {
  const most = search.offset + COUNTED;
  const hits = await db.$queryRaw<Hit[]>`SELECT id, 'exact' AS match FROM "Patient" p
    WHERE "mergedIntoId" IS NULL AND ${allExist(filtersOf(search))}
    ORDER BY "createdAt" DESC, id DESC LIMIT ${most}`;
  return { hits, more: hits.length === most };
}

export async function searchPatients(actor: Actor, search: PatientSearch): Promise<PatientList> {
  const { hits, more } = await (search.query ? find : newest)(actor, search);
  const page = hits.slice(search.offset, search.offset + search.limit);
  const patientIds = page.map(({ id }) => id);
  const patients = await actor.db.patient.findMany({
    where: { id: { in: patientIds } },
    omit: { terms: true },
  });
  actor.note({ patientIds });
  const items = page.flatMap(({ id, match }) =>
    patients
      .filter((patient) => patient.id === id)
      .map((patient) => ({ ...toPatientDto(patient), match })),
  );
  return { items, total: hits.length, more };
}
