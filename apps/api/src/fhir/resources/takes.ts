// A recording stands in FHIR by its newest finished analysis, under its own id. So a correction
// replaces the values that a hospital has fetched, and never stands beside them.
import type { Meta } from '@medplum/fhirtypes';
import { RESEARCH_NOTICE, type Result } from '@rima/contracts';
import { Prisma } from '@rima/database';
import { markedIf, ownCode } from '../codes.js';
import { paired, type Context, type Row } from '../kind.js';

export const TAKES: Prisma.Sql = Prisma.sql`
  SELECT r.id, s."patientId" AS patient, s.id AS encounter, s.date, r.task, a.id AS analysis,
    a."createdAt" AS issued, a.quality::text, CASE
      WHEN EXISTS (SELECT FROM "Review" WHERE "analysisId" = a.id AND NOT accepted) THEN 'entered-in-error'
      WHEN a.quality = 'unusable' THEN 'cancelled'
      WHEN EXISTS (SELECT FROM "Review" WHERE "analysisId" = a.id) THEN 'final'
      ELSE 'preliminary' END AS status
  FROM "Recording" r JOIN "Session" s ON s.id = r."sessionId",
    LATERAL (SELECT a.id, a."createdAt", a.quality FROM "Job" j JOIN "Analysis" a USING (id)
      WHERE j."recordingId" = r.id ORDER BY j."createdAt" DESC LIMIT 1) a`;

export interface TakeRow extends Row {
  readonly encounter: string;
  readonly date: Date;
  readonly task: string;
  readonly analysis: string;
  readonly issued: Date;
  readonly status: keyof typeof VERDICTS;
}

export interface Take {
  readonly result: Result;
  readonly meta: Meta;
  /** Why none of its values is given. */
  readonly withheld?: string;
  /** Whether it can be relied on, and each finding. */
  readonly remarks: readonly string[];
  readonly media: readonly { readonly id: string; readonly role: string }[];
}

const VERDICTS = {
  preliminary: 'Measured automatically, and not reviewed.',
  final: 'Measured automatically, then reviewed and accepted in a study.',
  cancelled: 'The recording is unusable, so no value is given.',
  'entered-in-error': 'A study has rejected this analysis, so no value is given.',
};

export async function loadTakes<Found extends TakeRow>(
  { db }: Context,
  rows: readonly Found[],
): Promise<(readonly [Found, Take])[]> {
  const assets = {
    where: { role: { in: ['video', 'audio', 'snapshot'] }, objectKey: { not: null } },
    orderBy: [{ role: 'asc' }, { position: 'asc' }],
  } satisfies Prisma.AssetFindManyArgs;
  const analyses = await db.analysis.findMany({
    where: { id: { in: [...new Set(rows.map(({ analysis }) => analysis))] } },
    select: {
      id: true,
      result: true,
      job: { select: { recording: { select: { synthetic: true, assets } } } },
    },
  });
  return paired(rows, analyses, ({ analysis }) => analysis).map(([row, analysis]) => {
    const { recording } = analysis.job;
    const result = analysis.result as Result;
    const { status, findings } = result.quality;
    const quality = ownCode('quality', status);
    const verdict = VERDICTS[row.status];
    const isSynthetic = recording.synthetic || findings.some(({ code }) => code === 'synthetic');
    const needsReview = status === 'review' && row.status === 'preliminary';
    const take = {
      result,
      meta: { ...markedIf(isSynthetic), tag: quality.coding },
      withheld: ['preliminary', 'final'].includes(row.status) ? undefined : verdict,
      remarks: [
        needsReview ? `${quality.text}. ${verdict}` : verdict,
        ...findings.map(({ message }) => message),
        RESEARCH_NOTICE,
      ],
      media: recording.assets,
    };
    return [row, take];
  });
}
