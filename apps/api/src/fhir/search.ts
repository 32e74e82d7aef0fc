import type { Bundle, BundleEntry, Resource } from '@medplum/fhirtypes';
import { InputError } from '@rima/contracts';
import { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';
import type { Context, Kind, Row } from './kind.js';
import { KINDS } from './kinds.js';
import type { Page, PageSeal } from './pages.js';
import { queryOf, withIds, type Asked, type Query } from './query.js';

const { sql } = Prisma;

const matching = (kind: Kind, rows: Prisma.Sql, conditions: Query['conditions']): Prisma.Sql =>
  sql`FROM (${rows}) x, LATERAL (${kind.parts ?? sql`SELECT ''::text AS part`}) p
    WHERE ${Prisma.join([sql`true`, ...conditions], ' AND ')}`;

export async function readAll(context: Context, kind: Kind, ids: string[]): Promise<Resource[]> {
  const rows = await context.db.$queryRaw<Row[]>`SELECT x.*, p.part
    ${matching(kind, kind.rows, [withIds(kind, ids)])} ORDER BY x.id, p.part`;
  return kind.load(context, rows);
}

/** One more than the page holds, if there is one. Rows are sorted first, so that only the page's get their parts. */
function findPage(
  { db }: Context,
  kind: Kind,
  { conditions, order, isDescending, count }: Query,
  after?: Page['after'],
): Promise<(Row & Page['after'])[]> {
  const [way, past] = isDescending ? [sql`DESC`, sql`<`] : [sql`ASC`, sql`>`];
  const sorted = sql`SELECT x.*, coalesce(${order}, '') COLLATE "C" AS place FROM (${kind.rows}) x
    ORDER BY place ${way}, id ${way}`;
  const [own, last] = [sql`(x.place, x.id)`, sql`(${after?.place}, ${after?.id}::uuid)`];
  const rest = after
    ? [sql`${own} ${past}= ${last}`, sql`(${own} <> ${last} OR p.part > ${after.part})`]
    : [];
  return db.$queryRaw`SELECT x.*, p.part ${matching(kind, sorted, [...conditions, ...rest])}
    ORDER BY x.place ${way}, x.id ${way}, p.part LIMIT ${count + 1}`;
}

async function countAll({ db }: Context, kind: Kind, { conditions }: Query): Promise<number> {
  const [row] = await db.$queryRaw<{ total: number }[]>`SELECT count(*)::int AS total
    ${matching(kind, kind.rows, conditions)}`;
  return row!.total;
}

function referencesIn(value: unknown): string[] {
  if (typeof value !== 'object' || !value) return [];
  return 'reference' in value
    ? [String(value.reference)]
    : Object.values(value).flatMap(referencesIn);
}

/** They are always of the same patients as the matches. */
async function included(context: Context, matches: Resource[], query: Query): Promise<Resource[]> {
  const references = referencesIn(
    matches.map((match) => query.includes.map((element) => match[element as keyof Resource])),
  ).map((reference) => reference.split('/'));
  const resources: Resource[][] = [];
  for (const kind of KINDS) {
    const ids = references.flatMap(([type, id]) => (type === kind.name ? id! : []));
    if (ids.length > 0) resources.push(await readAll(context, kind, ids));
  }
  return resources.flat();
}

export function bundleOf(api: string, matches: Resource[], includes: Resource[] = []): Bundle {
  const entry = (resource: Resource, mode: 'match' | 'include'): BundleEntry => ({
    fullUrl: `${api}/fhir/${resource.resourceType}/${resource.id}`,
    resource,
    search: { mode },
  });
  return {
    resourceType: 'Bundle',
    type: 'searchset',
    entry: [
      ...matches.map((resource) => entry(resource, 'match')),
      ...includes.map((resource) => entry(resource, 'include')),
    ],
  };
}

interface Search {
  readonly api: string;
  readonly asked: Asked;
  readonly isLenient: boolean;
  readonly pages: PageSeal;
}

export async function search(actor: Actor, kind: Kind, request: Search): Promise<Bundle> {
  const { api, asked, isLenient, pages } = request;
  const context = { db: actor.db, api };
  const sealed = asked.find(([name]) => name === '_page')?.[1];
  if (
    sealed !== undefined &&
    asked.some(([name]) => !['_page', '_format', '_pretty'].includes(name))
  )
    throw new InputError('_page holds the whole search, and takes no other parameter.');
  const page = sealed === undefined ? undefined : pages.open(sealed);
  const query = queryOf(kind, page?.asked ?? asked, isLenient);

  const found = query.count > 0 ? await findPage(context, kind, query, page?.after) : [];
  const rows = found.slice(0, query.count);
  actor.note({ patientIds: rows.map(({ patient }) => patient) });
  const matches = await kind.load(context, rows);
  const counted = async (): Promise<number> =>
    found.length < query.count ? found.length : countAll(context, kind, query);
  const total = page ? page.total : query.hasTotal ? await counted() : undefined;

  const address = (pairs: Asked): string =>
    `${api}/fhir/${kind.name}?${new URLSearchParams(pairs as [string, string][])}`.replace(
      /\?$/,
      '',
    );
  const link = [{ relation: 'self', url: address(page ? asked : query.asked) }];
  if (found.length > rows.length) {
    const { place, id, part } = rows.at(-1)!;
    const next = pages.seal({ asked: query.asked, after: { place, id, part }, total });
    link.push({ relation: 'next', url: address([['_page', next]]) });
  }
  const { entry, ...head } = bundleOf(api, matches, await included(context, matches, query));
  return { ...head, total, link, entry };
}
