'use client';
import type { ExerciseTakeDto, SessionDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { useRights } from '../account/me';
import { apiUrl, change, useApi } from '../api/client';
import { usePatient } from '../patients/use-patient';
import { MoveToSession } from '../recordings/refiling';
import { Form } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { usePageId } from '../ui/page-id';
import { PendingPage } from '../ui/states';
import { formatMoment } from '../ui/words';
import { TakeResult } from './take-result';

export function TakePage(): ReactNode {
  const path = `/exercise-takes/${usePageId()}`;
  const { mayChange } = useRights();
  const { data: take, error } = useApi<ExerciseTakeDto>(path);
  const session = useApi<SessionDto>(take && `/sessions/${take.sessionId}`);
  const patient = usePatient(session.data?.patientId);
  if (!take || !patient.data)
    return <PendingPage error={error ?? session.error ?? patient.error} />;
  const { version, excluded, description } = take;
  return (
    <>
      <PageHeading
        title={take.name}
        patient={patient.data}
        session={session.data}
        facts={[
          description.recordedAt
            ? `Sung ${formatMoment(description.recordedAt)}`
            : `Added ${formatMoment(take.createdAt)}`,
          description.exercise.script && `Script: ${description.exercise.script}`,
        ]}
        tools={
          <>
            {mayChange && (
              <>
                <Form
                  quiet
                  submit={excluded ? 'Count in the course' : 'Leave out of the course'}
                  onSubmit={() => change('PATCH', path, { version, excluded: !excluded })}
                />
                <MoveToSession path={path} version={version} date={take.date} />
              </>
            )}
            <a className="button" href={apiUrl(`${path}/audio`)} download>
              Download the WAV
            </a>
          </>
        }
      />
      <div className="stack">
        {excluded && <p className="banner">This take is left out of the course over time.</p>}
        <TakeResult take={take} />
      </div>
    </>
  );
}
