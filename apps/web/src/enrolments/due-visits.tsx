import { formatDay, patientName, type DueVisit, type List } from '@rima/contracts';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { useApi } from '../api/client';
import { Card } from '../ui/card';
import { VisitBadge } from './visit-badge';

const AT_FIRST = 5;

export function DueVisits(): ReactNode {
  const visits = useApi<List<DueVisit>>('/site/visits').data?.items ?? [];
  const [isWhole, setWhole] = useState(false);
  if (visits.length === 0) return null;
  return (
    <Card title="Study visits to book">
      {visits.slice(0, isWhole ? undefined : AT_FIRST).map((visit) => (
        <div key={visit.pseudonym + visit.timepointId} className="entry">
          <div>
            <Link href={`/patients/${visit.patientId}`} prefetch={false}>
              {patientName(visit)}
            </Link>
            <small title={visit.study}>
              {visit.timepoint}: {formatDay(visit.from)} to {formatDay(visit.to)}
            </small>
          </div>
          <VisitBadge state={visit.state} />
        </div>
      ))}
      {!isWhole && visits.length > AT_FIRST && (
        <button onClick={() => setWhole(true)}>Show all {visits.length}</button>
      )}
    </Card>
  );
}
