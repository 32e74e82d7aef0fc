'use client';
import type { RecordingDto, Worklist } from '@rima/contracts';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { useMe, useRights } from '../account/me';
import { post, usePolling } from '../api/client';
import { DueVisits } from '../enrolments/due-visits';
import { QuickFind } from '../patients/quick-find';
import { StudiesPage } from '../studies/studies-page';
import { Card } from '../ui/card';
import { Check, Form } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { Pending } from '../ui/states';
import { Table } from '../ui/table';
import { formatCount, formatDay, patientName, TASK_NAMES } from '../ui/words';
import { MarkSeen } from './mark-seen';

const STATES: Record<Worklist['items'][number]['state'], [words: string, tone: string]> = {
  incomplete: ['Upload incomplete', 'review'],
  analysing: ['Analysing', ''],
  failed: ['Failed', 'failed'],
  rejected: ['Rejected by a study', 'failed'],
  unusable: ['Unusable', 'failed'],
  review: ['Needs review', 'review'],
  good: ['Good quality', 'good'],
};

export function WorklistPage(): ReactNode {
  const router = useRouter();
  const { mayChange } = useRights();
  if (!useMe().site) return <StudiesPage />;
  const openSample = async (): Promise<void> => {
    router.push(`/recordings/${(await post<RecordingDto>('/sample')).id}`);
  };
  return (
    <>
      <PageHeading
        title="Worklist"
        tools={
          mayChange && (
            <Link className="button" href="/patients">
              Add a patient
            </Link>
          )
        }
      />
      <div className="columns">
        <Recordings />
        <div className="stack">
          <QuickFind />
          <DueVisits />
          {mayChange && (
            <Card title="No recording at hand?">
              <p className="muted">
                Rima can draw a synthetic larynx with its voice, and analyse it like any upload.
              </p>
              <Form submit="Open the synthetic sample" quiet onSubmit={openSample} />
            </Card>
          )}
        </div>
      </div>
    </>
  );
}

const everyMs = ({ items }: Worklist): number =>
  items.some(({ state }) => state === 'analysing') ? 2000 : 15_000;

function Recordings(): ReactNode {
  const [showsSeen, setShowsSeen] = useState(false);
  const { mayChange } = useRights();
  const { data, error } = usePolling(`/site/worklist?seen=${showsSeen}`, everyMs);
  return (
    <Card
      title={showsSeen ? 'Recordings seen' : 'Recordings to look at'}
      tools={
        <Check label="Show those seen" onChange={({ target }) => setShowsSeen(target.checked)} />
      }
    >
      {(!data || error) && <Pending error={error} />}
      {data && (
        <Table
          head={['Patient', 'Recording', 'State', '']}
          empty={
            showsSeen
              ? 'None has been marked as seen.'
              : 'Nothing waits. New recordings stay here until someone marks them as seen.'
          }
        >
          {data.items.map((item) => (
            <tr key={item.recordingId}>
              <td>
                <Link href={`/patients/${item.patientId}`} prefetch={false}>
                  {patientName(item)}
                </Link>
                {item.birthDate && <small>Born {formatDay(item.birthDate)}</small>}
              </td>
              <td>
                <Link href={`/recordings/${item.recordingId}`} prefetch={false}>
                  {TASK_NAMES[item.task]}
                </Link>
                <small>{formatDay(item.date)}</small>
              </td>
              <td className="detail">
                <span className={`badge ${STATES[item.state][1]}`}>{STATES[item.state][0]}</span>
                <small>{item.detail}</small>
              </td>
              <td className="actions">
                {mayChange && <MarkSeen id={item.recordingId} isSeen={item.isSeen} />}
              </td>
            </tr>
          ))}
        </Table>
      )}
      {data && data.total > data.items.length && (
        <small>
          The newest {data.items.length} of {formatCount(data.total)}
        </small>
      )}
    </Card>
  );
}
