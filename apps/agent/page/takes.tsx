import { formatValue, TASK_NAMES, type TakePatient } from '@rima/contracts';
import type { Connection, Outcome, Take } from '@rima/spool';
import { Card } from '@web/ui/card';
import { useState, type ReactNode } from 'react';
import type { SpoolView } from '../src/view';
import { usePolled } from './client';

const VERDICTS: Record<Outcome['state'], string> = {
  analysing: 'Analysing',
  failed: 'Analysis failed',
  good: 'Good',
  review: 'Needs review',
  unusable: 'Unusable',
};

export const timeOf = ({ savedAt }: Take): string =>
  new Date(savedAt).toLocaleTimeString('en-GB', { timeStyle: 'short' });

/** Only this patient's, and only today's: the screen can be seen from the chair. */
export function Takes({ spool, patient }: { spool: SpoolView; patient: TakePatient }): ReactNode {
  const [today] = useState(() => new Date().toDateString());
  const takes = spool.takes.filter(
    (take) => take.patient?.id === patient.id && new Date(take.savedAt) >= new Date(today),
  );
  return (
    <Card title="Saved today">
      {takes.length === 0 && <p className="muted">Nothing yet.</p>}
      <ul className="takes" aria-live="polite">
        {takes.map((take) => (
          <SavedTake key={take.id} take={take} connection={spool.connection} />
        ))}
      </ul>
    </Card>
  );
}

function wayOf({ id, state }: Take, { sending }: Connection): string {
  if (state === 'delivered') return 'On the server';
  if (state === 'held') return 'Held in the inbox';
  if (sending?.takeId !== id) return 'Saved here';
  return `Sending ${Math.floor((100 * sending.sentBytes) / sending.bytes)} %`;
}

function SavedTake({ take, connection }: { take: Take; connection: Connection }): ReactNode {
  const [isFinal, setFinal] = useState(false);
  const path = take.state === 'delivered' ? `/spool/${take.id}/outcome` : null;
  const outcome = usePolled<Outcome | null>(path, isFinal ? 0 : 1000).data;
  const hasVerdict = Boolean(outcome && outcome.state !== 'analysing');
  if (hasVerdict !== isFinal) setFinal(hasVerdict);
  return (
    <li>
      <div className="row spread">
        <span>
          <b>{timeOf(take)}</b> {TASK_NAMES[take.task]}
        </span>
        <span className={`badge ${outcome && hasVerdict ? outcome.state : 'due'}`}>
          {outcome ? VERDICTS[outcome.state] : wayOf(take, connection)}
        </span>
      </div>
      {outcome?.detail && <small>{outcome.detail}</small>}
      {outcome && hasVerdict && (
        <>
          <dl className="headlines">
            {outcome.headlines.map(({ id, name, value, unit }) => (
              <div key={id} data-parameter={id}>
                <dt>{name}</dt>
                <dd>{value === null ? '–' : `${formatValue(value)} ${unit}`}</dd>
              </div>
            ))}
          </dl>
          <a href={outcome.url} target="_blank" rel="noreferrer">
            Open in Rima
          </a>
        </>
      )}
    </li>
  );
}
