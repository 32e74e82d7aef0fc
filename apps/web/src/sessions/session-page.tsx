'use client';
import type { RecordingList, SessionDto } from '@rima/contracts';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { isUnfinished, Reviews, StatusBadge } from '../analysis/status';
import { useRights } from '../account/me';
import { change, useApi, usePolling } from '../api/client';
import { usePatient } from '../patients/use-patient';
import { Action } from '../ui/action';
import { Findings } from './findings';
import { UploadForm } from '../recordings/upload-form';
import { Card } from '../ui/card';
import { PageHeading } from '../ui/page-heading';
import { usePageId } from '../ui/page-id';
import { Pending, PendingPage } from '../ui/states';
import { formatDay, formatMoment, TASK_NAMES } from '../ui/words';

interface Props {
  /** Cards for what else a session can hold. */
  readonly children: ReactNode;
  readonly holdsMore: boolean;
}

export function SessionPage({ children, holdsMore }: Props): ReactNode {
  const path = `/sessions/${usePageId()}`;
  const { mayChange } = useRights();
  const { data: session, error } = useApi<SessionDto>(path);
  const { data: patient, error: patientError } = usePatient(session?.patientId);
  if (!session || !patient) return <PendingPage error={error ?? patientError} />;
  const remove = async (): Promise<void> => {
    await change('DELETE', path);
    location.replace(`/patients/${patient.id}`);
  };
  return (
    <>
      <PageHeading
        title={`Session of ${formatDay(session.date)}`}
        synthetic={patient.synthetic}
        patient={patient}
        tools={
          mayChange &&
          !holdsMore &&
          session.recordingCount === 0 && (
            <Action label="Delete session" isGrave onSubmit={remove}>
              <p>It holds no recording. Its notes and ratings go with it.</p>
            </Action>
          )
        }
      />
      <div className="columns">
        <div className="stack">
          <Card title="Recordings">
            <Recordings sessionId={session.id} />
          </Card>
          {!patient.synthetic && <Findings session={session} />}
          {!patient.synthetic && children}
        </div>
        {!patient.synthetic && mayChange && (
          <Card title="New recording">
            <UploadForm sessionId={session.id} />
          </Card>
        )}
      </div>
    </>
  );
}

const everyMs = ({ items }: RecordingList): number =>
  items.some(({ complete, analyses }) => !complete || analyses.some(isUnfinished)) ? 2000 : 0;

function Recordings({ sessionId }: { sessionId: string }): ReactNode {
  const { data, error } = usePolling(`/sessions/${sessionId}/recordings`, everyMs);
  if (!data) return <Pending error={error} />;
  if (data.items.length === 0) return <p className="empty">No recordings yet. Upload the first.</p>;
  return (
    <table>
      <thead>
        <tr>
          <th>Recording</th>
          <th>Added</th>
          <th>Result</th>
        </tr>
      </thead>
      <tbody>
        {data.items.map(({ id, task, assets, createdAt, analyses }) => (
          <tr key={id}>
            <td>
              <Link href={`/recordings/${id}`}>{TASK_NAMES[task]}</Link>
              <small>{assets.map(({ fileName }) => fileName).join(', ')}</small>
            </td>
            <td className="nowrap">{formatMoment(createdAt)}</td>
            <td>
              <StatusBadge analysis={analyses[0]} />
              <Reviews analysis={analyses[0]} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
