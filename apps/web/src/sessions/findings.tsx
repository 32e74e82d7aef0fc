import { DIAGNOSES, type SessionDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { useRights } from '../account/me';
import { change } from '../api/client';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Checks, DateField, LongText } from '../ui/form';
import { ScoreFields, ScoreList, scoresOf } from './scores';

export function Findings({ session }: { session: SessionDto }): ReactNode {
  const { id, version, date, notes, diagnoses, ratings } = session;
  const { mayChange } = useRights();
  const save = (changes: object): Promise<void> =>
    change('PATCH', `/sessions/${id}`, { ...changes, version });
  const edit = (
    <Action
      label="Edit session"
      submit="Save"
      isWide
      onSubmit={(fields) =>
        save({ ...Object.fromEntries(fields), diagnoses: fields.getAll('diagnoses') })
      }
    >
      <Checks label="Diagnosis" name="diagnoses" options={DIAGNOSES} chosen={diagnoses} />
      <LongText label="Notes" name="notes" defaultValue={notes} />
      <DateField label="Date" name="date" required defaultValue={date} />
    </Action>
  );
  const rate = (
    <Action
      label="Enter ratings"
      submit="Save"
      isWide
      onSubmit={(fields) => save({ ratings: scoresOf(fields) })}
    >
      <ScoreFields scores={ratings} />
    </Action>
  );
  return (
    <>
      <Card title="Diagnosis and notes" tools={mayChange && edit}>
        {diagnoses.length > 0 ? (
          <b>{diagnoses.map((diagnosis) => DIAGNOSES[diagnosis]).join('; ')}</b>
        ) : (
          <p className="muted">No diagnosis.</p>
        )}
        {notes && <p className="lines">{notes}</p>}
      </Card>
      <Card title="Ratings" tools={mayChange && rate}>
        {Object.keys(ratings).length === 0 && (
          <p className="muted">No GRBAS, VHI-10 or rating of the vibration.</p>
        )}
        <ScoreList scores={ratings} />
      </Card>
    </>
  );
}
