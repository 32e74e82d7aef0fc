import { InputError } from '@rima/contracts';
import { Prisma } from '@rima/database';
import type { Kind, Parameter } from './kind.js';
import { splitAt, uuidsAmong } from './parameters.js';

const { sql } = Prisma;

const LIMITS = { usualCount: 50, mostCount: 500, values: 100 };

export type Asked = readonly (readonly [name: string, value: string])[];

export interface Query {
  /** Those that were understood. */
  readonly asked: Asked;
  readonly conditions: readonly Prisma.Sql[];
  readonly order: Prisma.Sql;
  readonly isDescending: boolean;
  readonly count: number;
  readonly hasTotal: boolean;
  /** Elements whose references are followed. */
  readonly includes: readonly string[];
}

export const CONTROLS = ['_count', '_sort', '_include', '_total', '_summary', '_format', '_pretty'];

export const withIds = (kind: Kind, ids: readonly string[]): Prisma.Sql =>
  kind.withIds?.(ids) ?? sql`x.id = ANY (${uuidsAmong(ids)}::uuid[])`;

export const parametersOf = (kind: Kind): Map<string, Parameter> =>
  new Map(
    Object.entries({
      _id: { type: 'token', match: (id) => withIds(kind, [id]), order: sql`x.id::text` },
      ...kind.parameters,
    } satisfies Kind['parameters']),
  );

export const includesOf = ({ name, includes = {} }: Kind): Map<string, string> =>
  new Map(Object.entries(includes).map(([key, element]) => [`${name}:${key}`, element]));

function oneOf(name: string, value: string, allowed: readonly string[]): string {
  if (allowed.includes(value)) return value;
  throw new InputError(`${name} must be one of: ${allowed.join(', ') || 'none for this type'}.`);
}

/** Undefined for a parameter that is not known. */
function conditionOf(kind: Kind, name: string, value: string): Prisma.Sql | undefined {
  const [, stem = '', ending = ''] = /^([^:.]*)(.*)$/s.exec(name)!;
  const parameter = parametersOf(kind).get(stem);
  if (!parameter) return undefined;
  if (ending && !parameter.endings?.includes(ending))
    throw new InputError(`Rima can search by ${stem}, but not by ${name}.`);
  const alternatives = splitAt(',', value).map((one) => {
    try {
      // A script's unset variable must not turn one patient's search into everyone's.
      if (!one.trim()) throw new InputError('has an empty value');
      if (one.includes('\0')) throw new InputError('holds a character that is not text');
      return sql`(${parameter.match(one, ending)})`;
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${name} ${error.message}.`) : error;
    }
  });
  return sql`(${Prisma.join(alternatives, ' OR ')})`;
}

/** @param isLenient Whether unknown parameters are dropped, as FHIR lets a client ask. */
export function queryOf(kind: Kind, all: Asked, isLenient: boolean): Query {
  if (all.flatMap(([, value]) => splitAt(',', value)).length > LIMITS.values)
    throw new InputError(`A search may have at most ${LIMITS.values} values.`);
  const parameters = parametersOf(kind);
  const conditions: Prisma.Sql[] = [];
  const asked = all.filter(([name, value]) => {
    if (CONTROLS.includes(name)) return true;
    const condition = conditionOf(kind, name, value);
    if (condition) conditions.push(condition);
    else if (!isLenient) {
      const known = [...parameters.keys()].join(', ');
      throw new InputError(`Rima cannot search ${kind.name} by ${name}. It can by: ${known}.`);
    }
    return condition;
  });

  const valuesOf = (name: string): string[] => asked.flatMap(([n, v]) => (n === name ? v : []));
  const control = (name: string, usual: string): string => {
    const [value = usual, second] = valuesOf(name);
    if (second !== undefined) throw new InputError(`${name} is given twice.`);
    return value;
  };
  const count = control('_count', String(LIMITS.usualCount));
  if (!/^\d+$/.test(count)) throw new InputError('_count must be a whole number, 0 or more.');
  const sort = control('_sort', kind.sort ?? '_id');
  const sortable = [...parameters].flatMap(([name, { order }]) => (order ? name : []));
  const summary = oneOf('_summary', control('_summary', 'false'), ['false', 'data', 'count']);
  const total = oneOf('_total', control('_total', 'accurate'), ['none', 'estimate', 'accurate']);
  const includes = includesOf(kind);
  return {
    asked,
    conditions,
    order: parameters.get(oneOf('_sort', sort.replace(/^-/, ''), sortable))!.order!,
    isDescending: sort.startsWith('-'),
    count: summary === 'count' ? 0 : Math.min(Number(count), LIMITS.mostCount),
    hasTotal: total !== 'none' || summary === 'count',
    includes: valuesOf('_include').map((name) =>
      includes.get(oneOf('_include', name.split(':', 2).join(':'), [...includes.keys()]))!,
    ),
  };
}
