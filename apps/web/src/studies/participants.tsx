import type { ParticipantPage } from '@rima/contracts';
import type { ReactNode } from 'react';
import { VISIT_NAMES, VisitBadge } from '../enrolments/visit-badge';
import { Table } from '../ui/table';
import { formatNumber, namesOf } from '../ui/words';
import { StateList } from './state-list';
import type { TabProps } from './tab';

export function Participants({ study, path }: TabProps): ReactNode {
  const names = namesOf([...study.sites, ...study.arms]);
  return (
    <StateList<ParticipantPage['items'][number]>
      title="Participants"
      path={`${path}/participants`}
      label="With a visit that is"
      states={VISIT_NAMES}
    >
      {(items) => (
        <Table
          head={['Pseudonym', 'Site', 'Arm', ...study.timepoints.map(({ name }) => name)]}
          empty="No one. Each site enrols on its patients' pages."
        >
          {items.map(({ pseudonym, siteId, armId, withdrawn, visits }) => (
            <tr key={pseudonym}>
              <td className="nowrap">
                {pseudonym} {withdrawn && <span className="badge">Withdrawn</span>}
              </td>
              <td>{names[siteId]}</td>
              <td>{names[armId]}</td>
              {study.timepoints.map(({ id }) => {
                const visit = visits.find(({ timepointId }) => timepointId === id);
                return (
                  <td key={id}>
                    {visit && (
                      <>
                        <VisitBadge state={visit.state} />{' '}
                        {visit.day !== null && (
                          <span className="muted">day {formatNumber(visit.day)}</span>
                        )}
                      </>
                    )}
                  </td>
                );
              })}
            </tr>
          ))}
        </Table>
      )}
    </StateList>
  );
}
