import { VISIT_STATES, type Dashboard as Counts, type StudyDto } from '@rima/contracts';
import { sum } from 'd3-array';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { VERDICTS } from '../analysis/status';
import { VisitBadge } from '../enrolments/visit-badge';
import { Card } from '../ui/card';
import { Fetched } from '../ui/states';
import { Table } from '../ui/table';
import { formatCount } from '../ui/words';
import type { TabProps } from './tab';

/** The sum over the rows that match; what is undefined matches all. */
function total<Row extends { count: number }>(rows: readonly Row[], wanted: Partial<Row>): number {
  const tests = Object.entries(wanted).filter(([, value]) => value !== undefined);
  return sum(rows, (row) =>
    tests.every(([key, value]) => row[key as keyof Row] === value) ? row.count : 0,
  );
}

export function Dashboard({ study, path }: TabProps): ReactNode {
  return (
    <Fetched<Counts> path={`${path}/dashboard`}>
      {(counts) => (
        <>
          <Headlines {...{ study, path, counts }} />
          <div className="halves">
            <Card title="Enrolment">
              <Enrolment {...{ study, counts }} />
            </Card>
            <Card title="Quality of the recordings">
              <Quality {...{ study, counts }} />
            </Card>
          </div>
          <Card title="Visits">
            <Visits {...{ study, counts }} />
          </Card>
        </>
      )}
    </Fetched>
  );
}

interface Props {
  readonly study: StudyDto;
  readonly counts: Counts;
}

function Headlines({
  study,
  path,
  counts: { enrolment, visits, takes },
}: Props & TabProps): ReactNode {
  const tiles = [
    { name: 'Enrolled', count: total(enrolment, {}), of: study.target, to: 'participants' },
    { name: 'Visits due', count: total(visits, { state: 'due' }), to: 'participants?state=due' },
    {
      name: 'Visits missed',
      count: total(visits, { state: 'missed' }),
      to: 'participants?state=missed',
    },
    {
      name: 'To review',
      count: total(takes, { state: 'unreviewed' }),
      to: 'review?state=unreviewed',
    },
    {
      name: 'Being analysed',
      count: total(takes, { state: 'waiting' }),
      to: 'review?state=waiting',
    },
    {
      name: 'To re-analyse',
      count: total(takes, { state: 'other-version' }),
      to: 'review?state=other-version',
    },
  ];
  return (
    <dl className="headlines card">
      {tiles.map(({ name, count, of, to }) => (
        <div key={name}>
          <dt>
            <Link href={`${path}/${to}`}>{name}</Link>
          </dt>
          <dd>
            <strong>{formatCount(count)}</strong> {of && `of ${formatCount(of)}`}
          </dd>
        </div>
      ))}
    </dl>
  );
}

function bySite({ sites }: StudyDto, cells: (siteId?: string) => ReactNode): ReactNode {
  return [...sites, ...(sites.length > 1 ? [{ id: undefined, name: 'All sites' }] : [])].map(
    ({ id, name }) => (
      <tr key={id ?? ''} className={id ? undefined : 'total'}>
        <td>{name}</td>
        {cells(id)}
      </tr>
    ),
  );
}

const figures = (counts: number[]): ReactNode =>
  counts.map((count, column) => (
    <td key={column} className="number">
      {formatCount(count)}
    </td>
  ));

function Enrolment({ study, counts: { enrolment } }: Props): ReactNode {
  return (
    <Table
      head={['Site', ...study.arms.map(({ name }) => name), 'All', 'Withdrawn']}
      figuresFrom={1}
    >
      {bySite(study, (siteId) =>
        figures(
          [...study.arms.map(({ id }) => ({ armId: id })), {}, { withdrawn: true }].map((part) =>
            total(enrolment, { siteId, ...part }),
          ),
        ),
      )}
    </Table>
  );
}

function Quality({ study, counts: { takes } }: Props): ReactNode {
  const parts = [
    { quality: 'good' },
    { quality: 'review' },
    { quality: 'unusable' },
    { state: 'failed' },
    { state: 'rejected' },
  ] as const;
  return (
    <Table
      head={['Site', 'Good', VERDICTS.review, VERDICTS.unusable, 'Failed', 'Rejected']}
      figuresFrom={1}
    >
      {bySite(study, (siteId) => figures(parts.map((part) => total(takes, { siteId, ...part }))))}
    </Table>
  );
}

function Visits({ study, counts: { visits } }: Props): ReactNode {
  return (
    <Table head={['Site', ...study.timepoints.map(({ name }) => name)]}>
      {bySite(study, (siteId) =>
        study.timepoints.map(({ id: timepointId }) => (
          <td key={timepointId}>
            <div className="row">
              {VISIT_STATES.map((state) => {
                const count = total(visits, { siteId, timepointId, state });
                return count > 0 && <VisitBadge key={state} state={state} count={count} />;
              })}
            </div>
          </td>
        )),
      )}
    </Table>
  );
}
