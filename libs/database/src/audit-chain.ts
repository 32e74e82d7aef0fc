import { createHash } from 'node:crypto';
import type pg from 'pg';
import type { AuditEntry } from './generated/client.js';
import { withConnection } from './lock.js';

const PAGE = 5000;

/** Of sign-ins, and all else that belongs to no site or study. */
export const SERVER_TRAIL = '00000000-0000-0000-0000-000000000000';

/** A trail's last entry at some time. */
export interface Anchor {
  readonly number: number;
  readonly hash: string;
}

export interface TrailReport {
  readonly trail: string;
  readonly name: string;
  readonly last: Anchor;
  readonly faults: string[];
}

function hashOf(entry: AuditEntry, before: string): string {
  const { trail, number, at, userId, tokenId, action, refused, subjectId, patientIds, detail } =
    entry;
  const fields = [before, trail, number, at.getTime(), userId, tokenId, action, refused, subjectId];
  return createHash('sha256')
    .update([...fields, patientIds, detail].join('\n'))
    .digest('hex');
}

async function* entriesOf(client: pg.Client, trail: string): AsyncGenerator<AuditEntry> {
  for (let after = -Infinity; ;) {
    const { rows } = await client.query<AuditEntry>(
      'SELECT * FROM "AuditEntry" WHERE trail = $1 AND number > $2 ORDER BY number LIMIT $3',
      [trail, Math.max(after, -(2 ** 31)), PAGE],
    );
    yield* rows;
    if (rows.length < PAGE) return;
    after = rows.at(-1)!.number;
  }
}

function removed(first: number, last: number): string {
  return first === last
    ? `Entry ${first} was removed.`
    : `Entries ${first} to ${last} were removed.`;
}

async function walk(
  entries: AsyncIterable<AuditEntry>,
  anchors: readonly Anchor[],
): Promise<Pick<TrailReport, 'last' | 'faults'>> {
  const faults: string[] = [];
  let last: Anchor = { number: 0, hash: '' };
  for await (const entry of entries) {
    const { number, hash } = entry;
    if (number > last.number + 1) faults.push(removed(last.number + 1, number - 1));
    else if (hashOf(entry, last.hash) !== hash) faults.push(`Entry ${number} was altered.`);
    if (anchors.some((anchor) => anchor.number === number && anchor.hash !== hash))
      faults.push(`The chain up to entry ${number} was written anew.`);
    last = { number, hash };
  }
  const end = Math.max(0, ...anchors.map(({ number }) => number));
  if (end > last.number) faults.push(removed(last.number + 1, end));
  return { last, faults };
}

/**
 * Checks every trail against its hashes, its head in the database, and an earlier check's anchors.
 * Whoever controls the database can write a whole chain anew; only an anchor kept elsewhere shows that.
 */
export function verifyAudit(url: string, anchors: Record<string, Anchor>): Promise<TrailReport[]> {
  return withConnection(url, async (client) => {
    await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
    const { rows } = await client.query<{ trail: string; name: string; head: Anchor | null }>(
      `SELECT trail, to_json(h) AS head,
         coalesce('Site ' || site.name, 'Study ' || study.name,
           CASE trail WHEN '${SERVER_TRAIL}' THEN 'Server' END, trail::text) AS name
       FROM (SELECT trail FROM "AuditHead" UNION SELECT trail FROM "AuditEntry"
         UNION SELECT unnest($1::uuid[])) trails
       LEFT JOIN "AuditHead" h USING (trail)
       LEFT JOIN "Site" site ON site.id = trail LEFT JOIN "Study" study ON study.id = trail
       ORDER BY name`,
      [[SERVER_TRAIL, ...Object.keys(anchors)]],
    );
    const reports: TrailReport[] = [];
    for (const { trail, name, head } of rows) {
      const known = [head, anchors[trail]].filter((anchor): anchor is Anchor => Boolean(anchor));
      const { last, faults } = await walk(entriesOf(client, trail), known);
      if ((head?.number ?? 0) < last.number) faults.push('Its head was removed or set back.');
      reports.push({ trail, name, last, faults });
    }
    return reports;
  });
}
