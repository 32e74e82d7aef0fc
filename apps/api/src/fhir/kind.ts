import type { Resource, SearchParameter } from '@medplum/fhirtypes';
import type { Prisma, Transaction } from '@rima/database';

export interface Parameter {
  readonly type: SearchParameter['type'];
  /** The allowed endings of its name, such as `:exact`. */
  readonly endings?: readonly string[];
  /** The condition on the row `x` and its part `p`, for one value with its escapes. */
  readonly match: (value: string, ending: string) => Prisma.Sql;
  /** Text, by which results can be sorted. */
  readonly order?: Prisma.Sql;
}

/** What a search finds. A kind's query may add columns. */
export interface Row {
  readonly id: string;
  readonly patient: string;
  readonly part: string;
}

export interface Context {
  readonly db: Transaction;
  /** The address of /api/v1. */
  readonly api: string;
}

/** One type of resource: how it is searched, and how it is made of what was found. */
export interface Kind<Found extends Row = Row> {
  readonly name: 'Patient' | 'Encounter' | 'Observation' | 'DiagnosticReport' | 'Media';
  readonly documentation: string;
  /** A query for `id`, `patient` and whatever the parameters and `load` read. */
  readonly rows: Prisma.Sql;
  /** A query for each `part` of the row `x`, if one row stands for several resources. */
  readonly parts?: Prisma.Sql;
  /** The condition for some resources' ids, if these are not just the rows'. */
  readonly withIds?: (ids: readonly string[]) => Prisma.Sql;
  readonly parameters: Readonly<Record<string, Parameter>>;
  /** The order without `_sort`. */
  readonly sort?: string;
  /** For `_include`: the element that each name stands for. */
  readonly includes?: Readonly<Record<string, string>>;
  /** In the rows' order. */
  load(context: Context, rows: readonly Found[]): Promise<Resource[]>;
}

export const idsOf = (rows: readonly Row[]): { id: { in: string[] } } => ({
  id: { in: rows.map(({ id }) => id) },
});

/** Pairs each row with its record. One that was erased since the search is left out. */
export function paired<Found extends Row, Stored extends { id: string }>(
  rows: readonly Found[],
  records: readonly Stored[],
  idOf: (row: Found) => string = ({ id }) => id,
): (readonly [Found, Stored])[] {
  const byId = new Map(records.map((record) => [record.id, record]));
  return rows.flatMap((row) => {
    const record = byId.get(idOf(row));
    return record ? [[row, record] as const] : [];
  });
}
