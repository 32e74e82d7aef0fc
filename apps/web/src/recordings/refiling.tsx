import type { PatientDto, RecordingDto, SessionDto, SessionList } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { change, post } from '../api/client';
import { PatientPicker, pickedId } from '../patients/patient-picker';
import { Action } from '../ui/action';
import { Choice, textOf, textsOf } from '../ui/form';
import { Fetched } from '../ui/states';
import { formatDay, patientName, TASK_NAMES } from '../ui/words';

export function ChangeTask({
  recording: { id, task, version },
}: {
  recording: RecordingDto;
}): ReactNode {
  return (
    <Action
      label="Change task"
      submit="Save"
      onSubmit={(fields) => change('PATCH', `/recordings/${id}`, { ...textsOf(fields), version })}
    >
      <Choice label="Voice task" name="task" options={TASK_NAMES} defaultValue={task} />
    </Action>
  );
}

interface MoveProps {
  /** Of what is moved, in the API. */
  readonly path: string;
  readonly version: number;
  /** Of the session that holds it now. */
  readonly date: string;
}

export function MoveToSession({ path, version, date }: MoveProps): ReactNode {
  const move = async (fields: FormData): Promise<void> => {
    const sessions = `/patients/${pickedId(fields)}/sessions`;
    const chosen = textOf(fields, 'sessionId');
    if (!chosen) throw new Error('Choose a session.');
    const sessionId = chosen === 'new' ? (await post<SessionDto>(sessions, { date })).id : chosen;
    await change('PATCH', path, { sessionId, version });
  };
  return (
    <Action label="Move" title="Move to another patient or session" onSubmit={move}>
      <Destination date={date} />
    </Action>
  );
}

function Destination({ date }: { date: string }): ReactNode {
  const [patient, setPatient] = useState<PatientDto>();
  return (
    <>
      <PatientPicker label="The right patient" onPick={setPatient} />
      {patient && (
        <Fetched<SessionList> key={patient.id} path={`/patients/${patient.id}/sessions`}>
          {({ items }) => (
            <Choice
              label={`Session of ${patientName(patient)}`}
              name="sessionId"
              defaultValue={items.find((session) => session.date === date)?.id}
              options={{
                new: `A new one, on ${formatDay(date)}`,
                ...Object.fromEntries(
                  items.map((session) => [session.id, formatDay(session.date)]),
                ),
              }}
            />
          )}
        </Fetched>
      )}
    </>
  );
}
