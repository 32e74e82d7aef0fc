'use client';
import { DIAGNOSES, type SessionDto, type SessionList } from '@rima/contracts';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useRights } from '../account/me';
import { post, useApi } from '../api/client';
import { Enrolments } from '../enrolments/enrolments';
import { Card } from '../ui/card';
import { DateField, Field, Form } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { usePageId } from '../ui/page-id';
import { Pending, PendingPage } from '../ui/states';
import { Table } from '../ui/table';
import { formatDay, patientName, today } from '../ui/words';
import { Interventions } from './interventions';
import { Duplicates, PatientActions } from './patient-actions';
import { factsOf } from './patient-fields';
import { usePatient } from './use-patient';

export function PatientPage(): ReactNode {
  const id = usePageId();
  const path = `/patients/${id}`;
  const router = useRouter();
  const { mayChange } = useRights();
  const { data: patient, error } = usePatient(id);
  const { data: sessions, error: sessionError } = useApi<SessionList>(`${path}/sessions`);
  if (!patient || !sessions) return <PendingPage error={error ?? sessionError} />;

  const add = async (fields: FormData): Promise<void> => {
    const session = await post<SessionDto>(`${path}/sessions`, Object.fromEntries(fields));
    router.push(`/sessions/${session.id}`);
  };
  const { synthetic, mergedIntoId } = patient;
  const heading = {
    title: patientName(patient),
    under: 'Patients',
    synthetic,
    facts: [factsOf(patient)],
  } as const;
  if (mergedIntoId)
    return (
      <>
        <PageHeading {...heading} />
        <p className="banner">
          This was a duplicate. All that it held is now with{' '}
          <Link href={`/patients/${mergedIntoId}`}>the other record</Link>.
        </p>
      </>
    );
  const followUp = (
    <div className="row">
      {sessions.items.length > 0 && (
        <Link className="button" href={`${path}/course`}>
          Course over time
        </Link>
      )}
      {sessions.items.length > 1 && (
        <Link className="button" href={`${path}/compare`}>
          Compare two sessions
        </Link>
      )}
    </div>
  );
  return (
    <>
      <PageHeading {...heading} tools={<PatientActions patient={patient} />} />
      <div className="columns">
        <div className="stack">
          {sessionError && <Pending error={sessionError} />}
          <Duplicates id={id} />
          <Card title="Sessions" tools={followUp}>
            <Sessions sessions={sessions.items} />
          </Card>
          {!synthetic && <Enrolments patientId={id} sessions={sessions.items} />}
        </div>
        {!synthetic && (
          <div className="stack">
            {mayChange && (
              <Card title="New session">
                <Form submit="Add session" onSubmit={add}>
                  <DateField label="Date" name="date" required defaultValue={today()} />
                  <Field label="Notes (optional)" name="notes" maxLength={5000} />
                </Form>
              </Card>
            )}
            <Interventions patientId={id} />
          </div>
        )}
      </div>
    </>
  );
}

function Sessions({ sessions }: { sessions: readonly SessionDto[] }): ReactNode {
  return (
    <Table
      head={['Date', 'Recordings', 'Diagnosis', 'Notes']}
      empty="No sessions yet. Add one for each visit; it holds the recordings."
    >
      {sessions.map(({ id, date, recordingCount, diagnoses, notes }) => (
        <tr key={id}>
          <td className="nowrap">
            <Link href={`/sessions/${id}`}>{formatDay(date)}</Link>
          </td>
          <td>{recordingCount}</td>
          <td>{diagnoses.map((diagnosis) => DIAGNOSES[diagnosis]).join('; ')}</td>
          <td>{notes}</td>
        </tr>
      ))}
    </Table>
  );
}
