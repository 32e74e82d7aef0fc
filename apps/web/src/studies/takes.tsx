import { TASK_NAMES, type TakeDto, type TakeState } from '@rima/contracts';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { VERDICTS } from '../analysis/status';
import { Table } from '../ui/table';
import { namesOf } from '../ui/words';
import { StateList } from './state-list';
import type { TabProps } from './tab';

const STATES: Record<TakeState, string> = {
  unreviewed: 'To review',
  accepted: 'Accepted',
  rejected: 'Rejected',
  waiting: 'Being analysed',
  failed: 'Analysis failed',
  'other-version': 'To re-analyse',
};

const TONES: Partial<Record<TakeState, string>> = {
  unreviewed: 'due',
  accepted: 'good',
  rejected: 'failed',
  failed: 'failed',
};

export function TakeBadge({ state }: { state: TakeState }): ReactNode {
  return <span className={`badge ${TONES[state] ?? ''}`}>{STATES[state]}</span>;
}

export function Takes({ study, path }: TabProps): ReactNode {
  const timepoints = namesOf(study.timepoints);
  return (
    <StateList<TakeDto> title="Recordings" path={`${path}/takes`} label="State" states={STATES}>
      {(items) => (
        <Table
          head={['Participant', 'Visit', 'Recording', "Rima's verdict", 'Review']}
          empty="No such recordings."
        >
          {items.map(
            ({ pseudonym, timepointId, task, number, analysisId, quality, state, reason }, row) => {
              const name = `${TASK_NAMES[task]}, take ${number}`;
              return (
                <tr key={row}>
                  <td className="nowrap">{pseudonym}</td>
                  <td>{timepoints[timepointId]}</td>
                  <td>
                    {analysisId && quality ? (
                      <Link href={`${path}/review/${analysisId}`} prefetch={false}>
                        {name}
                      </Link>
                    ) : (
                      name
                    )}
                  </td>
                  <td>
                    {quality && <span className={`badge ${quality}`}>{VERDICTS[quality]}</span>}
                  </td>
                  <td>
                    <TakeBadge state={state} />
                    <small>{reason}</small>
                  </td>
                </tr>
              );
            },
          )}
        </Table>
      )}
    </StateList>
  );
}
