import type { EnrolmentDto, List, Protocol, SessionDto } from '@rima/contracts';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useRights } from '../account/me';
import { change, useApi } from '../api/client';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Choice, DateField, Field, textsOf } from '../ui/form';
import { Table } from '../ui/table';
import { counted, formatDay, namesOf, TASK_NAMES, today } from '../ui/words';
import { EnrolmentFields, NewEnrolmentFields } from './enrolment-fields';
import { VisitBadge } from './visit-badge';

const KEEPING = { keep: 'May still be used', drop: 'May not be used' };

export function Enrolments({
  patientId,
  sessions,
}: {
  patientId: string;
  sessions: readonly SessionDto[];
}): ReactNode {
  const path = `/patients/${patientId}/enrolments`;
  const { mayChange } = useRights();
  const studies = useApi<List<Protocol>>('/site/studies').data?.items;
  const enrolments = useApi<List<EnrolmentDto>>(path).data?.items;
  if (!studies?.length || !enrolments) return null;
  const open = studies.filter(
    ({ id, lockedAt }) => !lockedAt && !enrolments.some(({ studyId }) => studyId === id),
  );
  const enrol = (
    <Action
      label="Enrol in a study"
      submit="Enrol"
      onSubmit={(fields) => change('POST', path, textsOf(fields))}
    >
      <NewEnrolmentFields studies={open} />
    </Action>
  );
  return (
    <Card title="Studies" tools={mayChange && open.length > 0 && enrol}>
      {enrolments.length === 0 && <p className="muted">Not enrolled in any.</p>}
      {enrolments.map((enrolment) => {
        const study = studies.find(({ id }) => id === enrolment.studyId);
        return study && <Enrolment key={enrolment.id} {...{ enrolment, study, sessions }} />;
      })}
    </Card>
  );
}

interface Props {
  readonly enrolment: EnrolmentDto;
  readonly study: Protocol;
  readonly sessions: readonly SessionDto[];
}

function Enrolment(props: Props): ReactNode {
  const { enrolment, study, sessions } = props;
  const { pseudonym, armId, consentDate, consentForm, startDate, withdrawal, visits } = enrolment;
  const dates = new Map(sessions.map(({ id, date }) => [id, formatDay(date)]));
  return (
    <>
      <div className="entry">
        <div>
          <h3>
            {study.name} {study.lockedAt && <span className="badge">Locked</span>}
          </h3>
          <small>
            {pseudonym} · {namesOf(study.arms)[armId]} · Start {formatDay(startDate)} · Consent{' '}
            {formatDay(consentDate)}, form {consentForm}
          </small>
          <small>To record: {study.tasks.map((task) => TASK_NAMES[task]).join('; ')}</small>
        </div>
        {useRights().mayChange && <Changes {...props} />}
      </div>
      {withdrawal && (
        <p className="banner">
          Withdrew on {formatDay(withdrawal.date)}. Earlier data{' '}
          {KEEPING[withdrawal.keepData ? 'keep' : 'drop'].toLowerCase()}. {withdrawal.reason}
        </p>
      )}
      <Table head={['Visit', 'Window', 'Session', 'State']}>
        {visits.map(({ timepointId, timepoint, from, to, sessionId, state }) => (
          <tr key={timepointId}>
            <td>{timepoint}</td>
            <td>
              {formatDay(from)} to {formatDay(to)}
            </td>
            <td>
              {sessionId && <Link href={`/sessions/${sessionId}`}>{dates.get(sessionId)}</Link>}
            </td>
            <td>
              <VisitBadge state={state} />
            </td>
          </tr>
        ))}
      </Table>
    </>
  );
}

function Changes({ enrolment, study, sessions }: Props): ReactNode {
  const { id, version, visits, withdrawal } = enrolment;
  const save = (changes: object): Promise<void> =>
    change('PATCH', `/enrolments/${id}`, { ...changes, version });
  // Only what was changed, since a session may have found its visit while the form was open.
  const assign = (chosen: Record<string, unknown>): Promise<void> =>
    save({
      visits: Object.fromEntries(
        visits
          .filter(({ timepointId, sessionId }) => chosen[timepointId] !== sessionId)
          .map(({ timepointId }) => [timepointId, chosen[timepointId]]),
      ),
    });
  const withdraw = (fields: FormData): Promise<void> => {
    const { date, reason, data } = textsOf(fields);
    return save({ withdrawal: { date, reason, keepData: data === 'keep' } });
  };
  const options = Object.fromEntries(
    sessions.map((session) => [
      session.id,
      `${formatDay(session.date)}, ${counted(session.recordingCount, 'recording')}`,
    ]),
  );
  return (
    <div className="actions">
      {!study.lockedAt && (
        <>
          <Action label="Edit" submit="Save" onSubmit={(fields) => save(textsOf(fields))}>
            <EnrolmentFields study={study} enrolment={enrolment} />
          </Action>
          <Action
            label="Assign sessions"
            submit="Save"
            onSubmit={(fields) => assign(textsOf(fields, null))}
          >
            <p className="muted">
              A session inside a window counts for that visit by itself. Here you can choose
              another.
            </p>
            {visits.map(({ timepointId, timepoint, sessionId }) => (
              <Choice
                key={timepointId}
                label={timepoint}
                name={timepointId}
                none="None"
                options={options}
                defaultValue={sessionId ?? ''}
              />
            ))}
          </Action>
        </>
      )}
      <Action
        label={withdrawal ? 'Change withdrawal' : 'Withdraw'}
        submit="Record the withdrawal"
        onSubmit={withdraw}
      >
        <DateField
          label="Withdrew on"
          name="date"
          required
          max={today()}
          defaultValue={withdrawal?.date ?? today()}
        />
        <Choice
          label="The study's data up to that day"
          name="data"
          required
          none="Choose …"
          options={KEEPING}
        />
        <Field
          label="Reason (optional)"
          name="reason"
          maxLength={1000}
          hint="It stays at your site."
          defaultValue={withdrawal?.reason}
        />
      </Action>
      {withdrawal && (
        <Action label="Undo withdrawal" onSubmit={() => save({ withdrawal: null })}>
          <p>Only if it was entered by mistake.</p>
        </Action>
      )}
    </div>
  );
}
