import type { AuditPage } from '@rima/contracts';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { withQuery } from '../api/client';
import { Card } from '../ui/card';
import { Choice } from '../ui/form';
import { Fetched } from '../ui/states';
import { Table } from '../ui/table';
import { capitalised, counted } from '../ui/words';

const KINDS = {
  change: 'Changes',
  export: 'Exports and downloads',
  read: 'Reads',
  refused: 'Refusals',
};

type Entry = AuditPage['items'][number];

export function Trail({
  path,
  title,
  patientId,
}: {
  path: string;
  title: string;
  patientId?: string;
}): ReactNode {
  const [{ kind, user, before }, setFilter] = useState<{
    kind?: string;
    user?: Entry['user'];
    before?: number;
  }>({});
  const filters = (
    <div className="filters">
      {user && <button onClick={() => setFilter({ kind })}>Not only {user.name}</button>}
      <Choice
        label="Show"
        none="Everything"
        options={KINDS}
        onChange={({ target }) => setFilter({ user, kind: target.value })}
      />
    </div>
  );
  return (
    <Card title={title} tools={filters}>
      <Fetched<AuditPage> path={withQuery(path, { kind, before, patientId, userId: user?.id })}>
        {({ items, more }) => (
          <>
            <Table head={['No.', 'When', 'Who', 'What', 'Concerning']} empty="No such entries.">
              {items.map((entry) => (
                <Row
                  key={entry.number}
                  entry={entry}
                  onUser={() => setFilter({ kind, user: entry.user })}
                />
              ))}
            </Table>
            <div className="row">
              <button disabled={!before} onClick={() => setFilter({ kind, user })}>
                Newest
              </button>
              <button
                disabled={!more}
                onClick={() => setFilter({ kind, user, before: items.at(-1)!.number })}
              >
                Older
              </button>
              <small>Each entry seals the one before. “rima verify” checks the chain.</small>
            </div>
          </>
        )}
      </Fetched>
    </Card>
  );
}

function Row({ entry, onUser }: { entry: Entry; onUser: () => void }): ReactNode {
  const { number, hash, at, user, token, action, refused, patientIds, patientName, detail } = entry;
  return (
    <tr>
      <td className="muted nowrap" title={hash}>
        {number}
      </td>
      <td className="nowrap">
        {new Date(at).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'medium' })}
      </td>
      <td>
        {user ? (
          <button className="plain" title="Only this person" onClick={onUser}>
            {user.name}
          </button>
        ) : (
          'No one signed in'
        )}
        {token && <small>By the token {token}</small>}
      </td>
      <td>
        {capitalised(action.replace('.', ': ').replaceAll('-', ' '))}{' '}
        {refused && <span className="badge failed">Refused</span>}
      </td>
      <td>
        {patientName ? (
          <Link href={`/patients/${patientIds[0]}`} prefetch={false}>
            {patientName}
          </Link>
        ) : (
          patientIds.length > 0 && counted(patientIds.length, 'patient')
        )}
        <small>{detail}</small>
      </td>
    </tr>
  );
}
