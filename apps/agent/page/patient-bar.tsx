import { patientName, TASK_NAMES, type TakePatient } from '@rima/contracts';
import { Choice } from '@web/ui/form';
import { Problem } from '@web/ui/states';
import { useState, type ReactNode } from 'react';
import type { RoomView } from '../src/view';
import { act } from './client';
import { Dialog } from './dialog';
import { detailsOf, PatientPicker } from './patient-picker';

export function PatientBar({ room }: { room: RoomView }): ReactNode {
  const { patient, task, take } = room;
  const [isChoosing, setChoosing] = useState(false);
  const [problem, setProblem] = useState<string>();
  const send = (path: string, body: object): void => {
    setProblem(undefined);
    act(path, body).catch(({ message }: Error) => setProblem(message));
  };
  return (
    <section className="card patient" aria-label="Patient">
      <div>
        <h2>{patient ? patientName(patient) : 'No patient'}</h2>
        <small>{patient ? detailsOf(patient) : 'Choose one to save takes and see results.'}</small>
      </div>
      <Choice
        label="Voice task"
        options={TASK_NAMES}
        value={task}
        onChange={({ target }) => send('/task', { task: target.value })}
      />
      <div className="row">
        <button className={patient ? undefined : 'primary'} onClick={() => setChoosing(true)}>
          {patient ? 'Next patient' : 'Choose the patient'}
        </button>
        {patient && (
          <button disabled={take !== null} onClick={() => send('/patient', { patient: null })}>
            End the visit
          </button>
        )}
      </div>
      {problem && <Problem>{problem}</Problem>}
      {isChoosing && <Choosing room={room} onClose={() => setChoosing(false)} />}
    </section>
  );
}

function Choosing({ room, onClose }: { room: RoomView; onClose: () => void }): ReactNode {
  const { take, patient } = room;
  const [next, setNext] = useState<TakePatient>();
  const [problem, setProblem] = useState<string>();
  const finish = (work: Promise<unknown>): void => {
    setProblem(undefined);
    work.then(onClose, ({ message }: Error) => setProblem(message));
  };
  const choose = (chosen: TakePatient, withTake?: string): Promise<void> =>
    act('/patient', { patient: chosen, withTake });
  const pick = (chosen: TakePatient): void => {
    if (chosen.id === patient?.id) return onClose();
    setNext(chosen);
    if (!take) finish(choose(chosen));
  };
  return (
    <Dialog title={take && next ? 'A take is not saved' : 'Choose the patient'} onClose={onClose}>
      {take && next ? (
        <>
          <p>
            It was recorded {patient ? `for ${patientName(patient)}` : 'with no patient chosen'}.
            What is to become of it?
          </p>
          <div className="choices">
            <button autoFocus onClick={onClose}>
              Go back to the take
            </button>
            <button onClick={() => finish(choose(next, take.id))}>
              It shows {patientName(next)}
            </button>
            <button
              onClick={() => finish(act(`/take/${take.id}/discard`).then(() => choose(next)))}
            >
              Discard it, and go on to {patientName(next)}
            </button>
          </div>
        </>
      ) : (
        <PatientPicker onPick={pick} />
      )}
      {problem && <Problem>{problem}</Problem>}
    </Dialog>
  );
}
