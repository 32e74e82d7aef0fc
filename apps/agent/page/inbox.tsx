import { formatBytes, formatDay, patientName, TASK_NAMES, type TakePatient } from '@rima/contracts';
import type { Take } from '@rima/spool';
import { Action } from '@web/ui/action';
import { Card } from '@web/ui/card';
import { Choice, Field, Form, textOf } from '@web/ui/form';
import { useState, type ReactNode } from 'react';
import type { RoomView } from '../src/view';
import { act } from './client';
import { Dialog } from './dialog';
import { detailsOf, PatientPicker } from './patient-picker';
import { timeOf } from './takes';

const nameOf = ({ label, patient }: Take): string => (patient ? patientName(patient) : label);

interface Props {
  readonly takes: readonly Take[];
  readonly room: RoomView;
  /** Its entries can name other patients, so beside a live picture it is folded. */
  readonly isOpen: boolean;
}

export function Inbox({ takes, room, isOpen }: Props): ReactNode {
  const stuck = takes.filter(({ state }) => state === 'inbox' || state === 'held');
  const [filing, setFiling] = useState<Take>();
  if (stuck.length === 0) return null;
  return (
    <Card title="Inbox" tools={<span className="badge review">{stuck.length} to file</span>}>
      <details open={isOpen}>
        <summary>Show the takes that need you</summary>
        <ul className="takes">
          {stuck.map((take) => (
            <li key={take.id}>
              <b>{nameOf(take)}</b>
              <small>
                {formatDay(take.date)} · saved {timeOf(take)} · {formatBytes(take.bytes)}
              </small>
              {take.problem && <p className="banner">{take.problem}</p>}
              <div className="row">
                <button onClick={() => setFiling(take)}>File</button>
                {take.problem && (
                  <Form quiet submit="Try again" onSubmit={() => act(`/spool/${take.id}/retry`)} />
                )}
                <Action
                  label="Delete"
                  title="Delete the take?"
                  isGrave
                  onSubmit={() => act(`/spool/${take.id}/discard`)}
                >
                  <p>{nameOf(take)} has not reached the server, and will not.</p>
                </Action>
              </div>
            </li>
          ))}
        </ul>
      </details>
      {filing && <Filing take={filing} room={room} onClose={() => setFiling(undefined)} />}
    </Card>
  );
}

function Filing({
  take,
  room,
  onClose,
}: {
  take: Take;
  room: RoomView;
  onClose: () => void;
}): ReactNode {
  const [patient, setPatient] = useState<TakePatient>();
  const file = (fields: FormData): Promise<void> => {
    const fps = Number(textOf(fields, 'fps')) || undefined;
    return act(`/spool/${take.id}/assign`, { patient, task: fields.get('task'), fps }).then(
      onClose,
    );
  };
  return (
    <Dialog title={`File ${nameOf(take)}`} onClose={onClose}>
      {patient ? (
        <Form submit={`File under ${patientName(patient)}`} onSubmit={file}>
          <p>
            <b>{patientName(patient)}</b> <small>{detailsOf(patient)}</small>
          </p>
          <Choice
            label="Voice task"
            name="task"
            options={TASK_NAMES}
            defaultValue={patient.id === room.patient?.id ? room.task : take.task}
            autoFocus
          />
          <Field
            label="Capture rate"
            name="fps"
            type="number"
            min={1}
            step="any"
            defaultValue={take.fps}
            hint="In frames a second. Leave it empty if the camera's files state it."
          />
        </Form>
      ) : (
        <>
          {room.patient && (
            <button type="button" onClick={() => setPatient(room.patient!)}>
              It shows {patientName(room.patient)}
            </button>
          )}
          <PatientPicker onPick={setPatient} />
        </>
      )}
    </Dialog>
  );
}
