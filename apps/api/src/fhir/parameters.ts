// The types of search parameter: https://hl7.org/fhir/R4/search.html
import { idSchema, InputError } from '@rima/contracts';
import { Prisma } from '@rima/database';
import type { Parameter } from './kind.js';

const { sql } = Prisma;
type Sql = Prisma.Sql;

/** At each mark that no backslash escapes. The escapes stay. */
export function splitAt(mark: ',' | '|', value: string): string[] {
  const pieces = [''];
  for (const [letter] of value.matchAll(/\\?./gs)) {
    if (letter === mark) pieces.push('');
    else pieces[pieces.length - 1] += letter;
  }
  return pieces;
}

const unescaped = (value: string): string => value.replace(/\\([\\,|$])/g, '$1');

export const uuidsAmong = (ids: readonly string[]): string[] =>
  ids.flatMap((id) => idSchema.safeParse(id).data ?? []);

/** `code`, `system|code` or `system|`. */
export function token(code: Sql, system: Sql | string): Parameter {
  return {
    type: 'token',
    match(value) {
      const pieces = splitAt('|', value).map(unescaped);
      if (pieces.length > 2) throw new InputError('must be a code, or a system, | and a code');
      const wanted = pieces.pop();
      const hasCode = wanted ? sql`${code} = ${wanted}` : sql`${code} IS NOT NULL`;
      return pieces.length ? sql`${hasCode} AND ${system}::text = ${pieces[0]}` : hasCode;
    },
  };
}

/** `id`, `Type/id`, or an address that ends so. */
export function reference(type: string, column: Sql): Parameter {
  return {
    type: 'reference',
    endings: [`:${type}`],
    match(value) {
      const [id, named = type] = value.split('/').reverse();
      return sql`${column} = ANY (${named === type ? uuidsAmong([id!]) : []}::uuid[])`;
    },
  };
}

/** Capitals, since Greek has two small sigmas. */
const plain = (text: Sql): Sql =>
  sql`upper(translate(regexp_replace(normalize(${text}, NFD), '[\u0300-\u036f]', '', 'g'), '-', ' '))`;

/** The start of a word in any of the columns, whatever its case and accents. */
export function words(...columns: Sql[]): Parameter {
  const match = (column: Sql, wanted: Sql, ending: string): Sql => {
    if (ending === ':exact') return sql`normalize(${column}) = normalize(${wanted})`;
    const before = ending === ':contains' ? '' : ' ';
    return sql`strpos(' ' || ${plain(column)}, ${before} || ${plain(wanted)}) > 0`;
  };
  return {
    type: 'string',
    endings: [':exact', ':contains'],
    match: (value, ending) =>
      Prisma.join(
        columns.map((column) => match(column, sql`${unescaped(value)}::text`, ending)),
        ' OR ',
      ),
    order: plain(Prisma.join(columns, " || ' ' || ")),
  };
}

const MOMENT =
  /^(eq|ne|gt|lt|ge|le|sa|eb)?(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d)(\.\d+)?)?(?:Z|([-+ ])([01]\d):([0-5]\d))?)?)?)?$/;
const [MINUTE_MS, DAY_MS] = [60_000, 86_400_000];

/** A date stands for all the time that it spans, in ms by its own clock. */
function spanOf(value: string): { prefix: string; from: number; to: number; offset: number } {
  const [, prefix = 'eq', year, month, day, hour, minute, second, fraction, sign, ...zone] =
    MOMENT.exec(value) ?? [];
  const written = `${year}-${month ?? '01'}-${day ?? '01'}T${hour ?? '00'}:${minute ?? '00'}:${second ?? '00'}`;
  const start = new Date(`${written}Z`);
  if (Number.isNaN(start.getTime()) || !start.toISOString().startsWith(written))
    throw new InputError('must be a date such as 2026, 2026-03-04 or ge2026-03-04T09:30:00Z');
  const from = start.getTime() + Math.floor(1000 * Number(fraction ?? 0) + 1e-6);
  const seconds = fraction ? Math.max(1, 10 ** (4 - fraction.length)) : 1000;
  const length = second ? seconds : hour ? MINUTE_MS : DAY_MS;
  const to = day ? from + length : start.setUTCMonth(start.getUTCMonth() + (month ? 1 : 12));
  // A plus that is not escaped arrives as a space.
  const minutes = sign ? (sign === '-' ? -1 : 1) * (60 * Number(zone[0]) + Number(zone[1])) : 0;
  return { prefix, from, to, offset: minutes * MINUTE_MS };
}

function moment(column: Sql, isDay: boolean): Parameter {
  const start = sql`extract(epoch FROM ${column}) * 1000`;
  const end = sql`${start} + ${isDay ? DAY_MS : 1}::int`;
  return {
    type: 'date',
    match(value) {
      const span = spanOf(value);
      // A day has no zone, so it is taken to be in the asker's.
      const [from, to] = [span.from, span.to].map(
        (ms) => sql`${String(isDay ? ms : ms - span.offset)}::numeric`,
      );
      const [gt, lt] = [sql`${end} > ${to}`, sql`${start} < ${from}`];
      const eq = sql`${start} >= ${from} AND ${end} <= ${to}`;
      return {
        ...{ eq, gt, lt, ne: sql`NOT (${eq})`, ge: sql`${gt} OR ${eq}`, le: sql`${lt} OR ${eq}` },
        ...{ sa: sql`${start} >= ${to}`, eb: sql`${end} <= ${from}` },
      }[span.prefix]!;
    },
    order: isDay
      ? sql`to_char(${column}::timestamp, 'YYYYMMDD')`
      : sql`to_char(${column} AT TIME ZONE 'UTC', 'YYYYMMDDHH24MISSMS')`,
  };
}

export const day = (column: Sql): Parameter => moment(column, true);
export const instant = (column: Sql): Parameter => moment(column, false);

export const recordNumber = (table: Sql): Parameter =>
  token(sql`${table}."recordNumber"`, sql`('urn:uuid:' || ${table}."siteId")`);

/** Also by record number; that of a merged record finds the patient who took it over. */
const patient: Parameter = {
  type: 'reference',
  endings: [':Patient', '.identifier', ':identifier', ':Patient.identifier'],
  match: (value, ending) =>
    ending.endsWith('identifier')
      ? sql`x.patient = ANY (ARRAY(SELECT coalesce("mergedIntoId", id) FROM "Patient" named
          WHERE ${recordNumber(sql`named`).match(value, '')}))`
      : reference('Patient', sql`x.patient`).match(value, ''),
};

export const OF_A_PATIENT = { patient, subject: patient };
export const OF_A_VISIT = { ...OF_A_PATIENT, encounter: reference('Encounter', sql`x.encounter`) };
export const PATIENT_AND_VISIT = { patient: 'subject', subject: 'subject', encounter: 'encounter' };
