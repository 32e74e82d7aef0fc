import { OUTCOMES, type Cohort, type ReferenceRanges } from '@rima/contracts';
import { Prisma } from '@rima/database';
import { referenceRange } from '@rima/statistics';
import type { Actor } from '../access/actor.js';

const METHOD =
  "Each of this site's patients counts once, with the mean of the usable takes in their first session that fits. " +
  'The range is the middle 95 % of 40 patients or more, the middle 80 % of 10 or more, and the middle half of 5 or more.';

function conditionsOf({
  diagnosis,
  sex,
  ageFrom,
  ageTo,
  studyId,
  exceptPatientId,
}: Cohort): Prisma.Sql {
  const { sql } = Prisma;
  const age = sql`extract(year FROM age(s.date, p."birthDate"))`;
  const conditions = [
    sql`NOT p.synthetic`,
    diagnosis && sql`${diagnosis} = ANY (s.diagnoses)`,
    sex && sql`p.sex = ${sex}`,
    ageFrom !== undefined && sql`${age} >= ${ageFrom}`,
    ageTo !== undefined && sql`${age} <= ${ageTo}`,
    studyId &&
      sql`EXISTS (SELECT FROM "Enrolment" WHERE "patientId" = p.id AND "studyId" = ${studyId}::uuid AND usable)`,
    exceptPatientId && sql`p.id <> ${exceptPatientId}::uuid`,
  ];
  return Prisma.join(conditions.filter(Boolean), ' AND ');
}

export async function referenceRanges(actor: Actor, cohort: Cohort): Promise<ReferenceRanges> {
  const { db } = actor;
  const takes = await db.$queryRaw<{ id: string; patientId: string; versionId: string }[]>`
    SELECT id, "patientId", "versionId" FROM (
      SELECT a.id, a."versionId", s."patientId", rank() OVER (PARTITION BY p.id ORDER BY s.date, s."createdAt", s.id)
      FROM "Patient" p JOIN "Session" s ON s."patientId" = p.id
      JOIN "Recording" r ON r."sessionId" = s.id AND r.task = ${cohort.task},
      LATERAL (SELECT a.id, a.quality, a."versionId" FROM "Job" j JOIN "Analysis" a USING (id)
        WHERE j."recordingId" = r.id ORDER BY j."createdAt" DESC LIMIT 1) a
      WHERE ${conditionsOf(cohort)} AND a.quality <> 'unusable'
        AND NOT EXISTS (SELECT FROM "Review" WHERE "analysisId" = a.id AND NOT accepted)
    ) ranked WHERE rank = 1`;
  const patientIds = takes.map(({ patientId }) => patientId);
  const columns = await db.$queryRaw<{ parameter: string; means: number[] }[]>`
    SELECT parameter, array_agg(mean) AS means FROM (
      SELECT parameter, avg(value) AS mean
      FROM unnest(${takes.map(({ id }) => id)}::uuid[], ${patientIds}::uuid[]) t ("analysisId", patient)
      JOIN "Measurement" USING ("analysisId")
      WHERE value IS NOT NULL AND parameter = ANY (${OUTCOMES.map(({ id }) => id)}::text[]) GROUP BY parameter, patient
    ) each GROUP BY parameter`;
  actor.note({ patientIds });

  const ranges = columns.flatMap(({ parameter, means }) => {
    const range = referenceRange(means);
    return range ? [[parameter, { n: means.length, ...range }] as const] : [];
  });
  const warnings = [
    ranges.length === 0 && 'A range needs at least five patients.',
    new Set(takes.map(({ versionId }) => versionId)).size > 1 &&
      "The cohort's analysis versions differ.",
  ].filter((warning) => typeof warning === 'string');
  return {
    patients: new Set(patientIds).size,
    ranges: Object.fromEntries(ranges),
    warnings,
    method: METHOD,
  };
}
