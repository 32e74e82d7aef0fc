import type { ExerciseTakeDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Action } from '../ui/action';
import { save } from '../ui/save';
import { Meter } from '../ui/states';
import { forget, send, useUnsent } from './unsent';

interface Props {
  readonly sessionId: string;
  readonly onSent?: (take: ExerciseTakeDto | undefined) => void;
}

export function UnsentTakes({ sessionId, onSent }: Props): ReactNode {
  return useUnsent(sessionId).map(({ file, failure }, index) =>
    failure === undefined ? (
      <Meter key={index} label="Saving and measuring the take" />
    ) : (
      <div key={index} className="stack problem">
        <p role="alert">
          <strong>A take is not saved yet.</strong> {failure} It is kept until this tab closes.
        </p>
        <div className="row">
          <button className="primary" onClick={() => void send(sessionId, file).then(onSent)}>
            Send again
          </button>
          <button onClick={() => save(file, 'rima-exercise.wav')}>Save as a file</button>
          <Action label="Discard the take" isGrave onSubmit={async () => forget(file)}>
            <p>Unless you have saved it as a file, it is lost.</p>
          </Action>
        </div>
      </div>
    ),
  );
}
