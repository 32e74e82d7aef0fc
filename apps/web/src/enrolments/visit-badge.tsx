import type { VisitState } from '@rima/contracts';
import type { ReactNode } from 'react';

export const VISIT_NAMES: Record<VisitState, string> = {
  done: 'Done',
  outside: 'Outside window',
  due: 'Due',
  missed: 'Missed',
  upcoming: 'Upcoming',
  withdrawn: 'Withdrawn',
};

const TONES: Partial<Record<VisitState, string>> = {
  done: 'good',
  outside: 'review',
  due: 'due',
  missed: 'failed',
};

export function VisitBadge({ state, count }: { state: VisitState; count?: number }): ReactNode {
  return (
    <span className={`badge ${TONES[state] ?? ''}`}>
      {count === undefined ? VISIT_NAMES[state] : `${count} ${VISIT_NAMES[state].toLowerCase()}`}
    </span>
  );
}
