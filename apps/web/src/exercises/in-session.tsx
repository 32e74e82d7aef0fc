'use client';
import type { List, ListedExerciseTake } from '@rima/contracts';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useRights } from '../account/me';
import { VERDICTS } from '../analysis/status';
import { useApi } from '../api/client';
import { SessionPage } from '../sessions/session-page';
import { Card } from '../ui/card';
import { usePageId } from '../ui/page-id';
import { Pending } from '../ui/states';
import { Table } from '../ui/table';
import { formatMoment } from '../ui/words';
import { UnsentTakes } from './unsent-takes';
import { valueOf } from './words';

/** The session's page, with its sung exercises. */
export function SessionWithExercises(): ReactNode {
  const id = usePageId();
  const { mayChange } = useRights();
  const { data, error } = useApi<List<ListedExerciseTake>>(`/sessions/${id}/exercise-takes`);
  const start = mayChange && (
    <Link className="button" href={`/sessions/${id}/exercise`}>
      New exercise
    </Link>
  );
  return (
    <SessionPage holdsMore={data?.items.length !== 0}>
      <Card title="Singing exercises" tools={start}>
        <UnsentTakes sessionId={id} />
        {!data ? (
          <Pending error={error} />
        ) : data.items.length > 0 ? (
          <Takes takes={data.items} />
        ) : (
          <p className="muted">None sung in this session.</p>
        )}
      </Card>
    </SessionPage>
  );
}

function Takes({ takes }: { takes: readonly ListedExerciseTake[] }): ReactNode {
  return (
    <Table head={['Exercise', 'Added', 'Pitch error', 'Result']}>
      {takes.map(({ id, name, createdAt, summary, excluded }) => {
        const cents = summary?.parameters['exercise.pitchError']?.value ?? null;
        return (
          <tr key={id}>
            <td>
              <Link href={`/exercises/${id}`}>{name}</Link>
            </td>
            <td className="nowrap">{formatMoment(createdAt)}</td>
            <td className="nowrap">
              {cents === null ? '–' : `${valueOf('exercise.pitchError', cents)} cents`}
            </td>
            <td>
              <span className={`badge ${summary?.quality.status ?? 'review'}`}>
                {summary ? VERDICTS[summary.quality.status] : 'Not measured'}
              </span>
              {excluded && <small>Left out of the course</small>}
            </td>
          </tr>
        );
      })}
    </Table>
  );
}
