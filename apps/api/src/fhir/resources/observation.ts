import { createHash } from 'node:crypto';
import type { Observation, ObservationComponent } from '@medplum/fhirtypes';
import { SCALES, type Measurement, type Scores } from '@rima/contracts';
import { Prisma } from '@rima/database';
import { toDay } from '../../http/days.js';
import { hl7, hl7System, LARYNX, markedIf, ownCode, PARAMETERS } from '../codes.js';
import { quantity, SYSTEMS } from '../codes.js';
import type { Kind } from '../kind.js';
import { day, OF_A_VISIT, PATIENT_AND_VISIT, token, uuidsAmong } from '../parameters.js';
import { loadTakes, TAKES, type Take, type TakeRow } from './takes.js';

const { sql } = Prisma;

/** `part` is a parameter's or a scale's id. A session's row has `ratings`, and no analysis. */
interface ObservationRow extends TakeRow {
  readonly ratings: Scores | null;
  readonly synthetic: boolean | null;
}

/** FHIR's ids are too short for the longer parameters' own. */
const keyOf = (code: string): string => createHash('sha256').update(code).digest('hex').slice(0, 8);
const CODES = new Map([...PARAMETERS, ...SCALES].map(({ id }) => [keyOf(id), id]));

export const observationId = (ownerId: string, code: string): string => `${ownerId}.${keyOf(code)}`;

const QUESTIONNAIRES = SCALES.flatMap(({ id, group }) => (group === 'Questionnaire' ? id : []));
const CATEGORY = sql`CASE WHEN x.analysis IS NOT NULL THEN 'procedure'
  WHEN p.part = ANY (${QUESTIONNAIRES}::text[]) THEN 'survey' ELSE 'exam' END`;

function observed(row: ObservationRow, category: string): Observation {
  return {
    resourceType: 'Observation',
    id: observationId(row.id, row.part),
    status: row.status,
    category: [hl7('observation-category', category)],
    code: ownCode('parameter', row.part),
    subject: { reference: `Patient/${row.patient}` },
    encounter: { reference: `Encounter/${row.encounter}` },
    effectiveDateTime: toDay(row.date),
  };
}

function valueOf(measurement: Measurement, withheld: string | undefined): Partial<Observation> {
  if (withheld) return { dataAbsentReason: hl7('data-absent-reason', 'error', withheld) };
  if (measurement.value === null)
    return { dataAbsentReason: hl7('data-absent-reason', 'unknown', measurement.reason) };
  const { value, unit, sd, n } = measurement;
  const component: ObservationComponent[] = [];
  if (sd !== undefined) {
    const code = hl7('observation-statistics', 'std-dev', 'Standard deviation');
    component.push({ code, valueQuantity: quantity(sd, unit) });
  }
  if (n !== undefined) {
    const code = hl7('observation-statistics', 'count', 'Cycles or windows measured');
    component.push({ code, valueInteger: n });
  }
  return { valueQuantity: quantity(value, unit), component };
}

function measured(row: ObservationRow, take: Take): Observation {
  const isHeard = row.part.startsWith('audio.');
  const { comparable } = PARAMETERS.find(({ id }) => id === row.part)!;
  const incomparable = 'Do not compare it between recordings: it depends on the equipment.';
  return {
    ...observed(row, 'procedure'),
    meta: take.meta,
    issued: row.issued.toISOString(),
    ...valueOf(take.result.parameters[row.part]!, take.withheld),
    note: take.remarks
      .toSpliced(1, 0, ...(comparable ? [] : [incomparable]))
      .map((text) => ({ text })),
    bodySite: isHeard ? undefined : LARYNX,
    method: ownCode('task', row.task),
    device: { display: `Rima, analysis ${row.analysis}` },
    // Sound may be inside the video.
    derivedFrom: take.media
      .toSorted((a, b) => Number(b.role === 'audio') - Number(a.role === 'audio'))
      .filter(({ role }) => isHeard || role === 'video')
      .slice(0, 1)
      .map(({ id }) => ({ reference: `Media/${id}` })),
  };
}

function rated(row: ObservationRow): Observation {
  const { isOrdered, levels, most } = SCALES.find(({ id }) => id === row.part)!;
  const score = row.ratings![row.part]!;
  const meaning = levels ? `: ${levels[score]}` : '';
  return {
    ...observed(row, QUESTIONNAIRES.includes(row.part) ? 'survey' : 'exam'),
    meta: markedIf(row.synthetic!),
    ...(isOrdered
      ? {
          valueQuantity: quantity(score, 'score'),
          note: [{ text: `${score} on a scale from 0 to ${most}${meaning}.` }],
        }
      : { valueCodeableConcept: { text: levels![score] } }),
  };
}

export const OBSERVATION: Kind<ObservationRow> = {
  name: 'Observation',
  documentation: "A parameter of a recording's newest analysis, or a score given at a session.",
  rows: sql`SELECT *, NULL::jsonb AS ratings, NULL::boolean AS synthetic FROM (${TAKES}) takes
    UNION ALL SELECT id, "patientId", id, date, NULL, NULL, NULL, NULL, 'final', ratings,
      (SELECT synthetic FROM "Patient" WHERE id = "patientId") FROM "Session" WHERE ratings <> '{}'`,
  parts: sql`SELECT part FROM (SELECT parameter FROM "Measurement" WHERE "analysisId" = x.analysis
    UNION ALL SELECT jsonb_object_keys(x.ratings)) every (part)
    WHERE part = ANY (${[...CODES.values()]}::text[])`,
  withIds(ids) {
    const pairs = ids.map((id) => id.split(/\.(.*)/s));
    const wanted = pairs.map(([owner, key]) => `${owner} ${CODES.get(key!)}`);
    return sql`x.id = ANY (${uuidsAmong(pairs.map(([owner]) => owner!))}::uuid[])
      AND x.id || ' ' || p.part IN (SELECT unnest(${wanted}::text[]))`;
  },
  parameters: {
    ...OF_A_VISIT,
    code: token(sql`p.part`, SYSTEMS.parameter.url),
    category: token(CATEGORY, hl7System('observation-category')),
    method: token(sql`x.task`, SYSTEMS.task.url),
    date: day(sql`x.date`),
    status: token(sql`x.status`, 'http://hl7.org/fhir/observation-status'),
    _tag: token(sql`x.quality`, SYSTEMS.quality.url),
  },
  sort: '-date',
  includes: { ...PATIENT_AND_VISIT, 'derived-from': 'derivedFrom' },
  async load(context, rows) {
    const ofRecordings = rows.filter(({ ratings }) => !ratings);
    const takes = new Map(await loadTakes(context, ofRecordings));
    return rows.flatMap((row) => {
      const take = takes.get(row);
      return take ? measured(row, take) : row.ratings ? rated(row) : [];
    });
  },
};
