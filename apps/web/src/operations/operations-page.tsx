'use client';
import { formatBytes, type JobState, type Operations, type WorkerState } from '@rima/contracts';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { change, useApi } from '../api/client';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { PageHeading } from '../ui/page-heading';
import { PendingPage, Problem } from '../ui/states';
import { Table } from '../ui/table';
import { counted, formatCount, formatMoment } from '../ui/words';

const JOBS: Record<JobState, [name: string, meaning?: string]> = {
  running: ['Being analysed'],
  waiting: ['Waiting', 'Recent visits, and what a person has asked for'],
  bulk: ['Bulk work', "Imports and studies' re-analyses, which wait for the others"],
  serverFault: ['Failed through the server', 'The log has each cause'],
  recordingFault: ['Could not be read', "Each site's worklist has the cause"],
  cancelled: ['Cancelled bulk work'],
};

const WORKERS: Record<WorkerState, [name: string, tone: string]> = {
  idle: ['Idle', 'good'],
  busy: ['Analysing', 'good'],
  draining: ['Finishing, then stops', 'review'],
  silent: ['Silent', 'failed'],
};

export function OperationsPage(): ReactNode {
  const { data, error } = useApi<Operations>('/operations', { refreshInterval: 3000 });
  if (!data) return <PendingPage error={error} />;
  const { services, jobs, workers, storage } = data;
  return (
    <>
      <PageHeading
        title="Queue, workers and storage"
        tools={
          <Link className="button" href="/server">
            Sites and accounts
          </Link>
        }
      />
      <div className="stack">
        {error && <Problem>{error.message}</Problem>}
        {!services.store && <Problem>The object store does not answer. Uploads wait.</Problem>}
        {!services.queue && <Problem>The queue does not answer. Analyses wait.</Problem>}
        {workers.every(({ state }) => state === 'silent') && (
          <Problem>No worker is running. Analyses wait until one is started.</Problem>
        )}
        <Queue jobs={jobs} />
        <div className="halves">
          <Workers workers={workers} />
          <Storage {...storage} />
        </div>
      </div>
    </>
  );
}

function Queue({ jobs }: Pick<Operations, 'jobs'>): ReactNode {
  return (
    <Card title="Queue">
      <Table head={['State', 'Oldest', 'Jobs', '']} figuresFrom={2}>
        {jobs.map(({ state, count, oldest }) => (
          <tr key={state}>
            <td>
              {JOBS[state][0]}
              <small>{JOBS[state][1]}</small>
            </td>
            <td>{oldest && formatMoment(oldest)}</td>
            <td className="number">{formatCount(count)}</td>
            <td className="actions">{count > 0 && <Remedy state={state} count={count} />}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}

function Remedy({ state, count }: { state: JobState; count: number }): ReactNode {
  const jobs = counted(count, 'job');
  if (state === 'bulk') {
    return (
      <Action
        label="Cancel all"
        title="Cancel all bulk work"
        submit="Cancel the jobs"
        onSubmit={() => change('POST', '/operations/cancel-bulk')}
      >
        <p>This cancels {jobs} of all sites. The recordings stay, and you can retry them here.</p>
      </Action>
    );
  }
  if (state !== 'serverFault' && state !== 'cancelled') return null;
  const fault = state === 'cancelled' ? state : 'server';
  return (
    <Action label="Retry all" onSubmit={() => change('POST', '/operations/retry', { fault })}>
      <p>This queues {jobs} again, with the same settings.</p>
    </Action>
  );
}

function Workers({ workers }: Pick<Operations, 'workers'>): ReactNode {
  return (
    <Card title="Workers">
      <Table head={['Host', 'State', 'Last heard']} empty="None in the last hour.">
        {workers.map(({ id, host, software, state, startedAt, seenAt }) => (
          <tr key={id}>
            <td>
              {host}
              <small>
                Rima {software}, since {formatMoment(startedAt)}
              </small>
            </td>
            <td>
              <span className={`badge ${WORKERS[state][1]}`}>{WORKERS[state][0]}</span>
            </td>
            <td>{formatMoment(seenAt)}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}

function Storage({ sites, databaseBytes, freeBytes, countedAt }: Operations['storage']): ReactNode {
  return (
    <Card title="Storage">
      <Table head={['Site', 'Recordings', 'Originals', 'Results']} figuresFrom={1}>
        {sites.map(({ id, name, recordings, originalBytes, resultBytes }) => (
          <tr key={id}>
            <td>{name}</td>
            <td className="number">{formatCount(recordings)}</td>
            <td className="number">{formatBytes(originalBytes)}</td>
            <td className="number">{formatBytes(resultBytes)}</td>
          </tr>
        ))}
      </Table>
      <p className="muted">
        The database takes {formatBytes(databaseBytes)}.{' '}
        {freeBytes !== null && `${formatBytes(freeBytes)} are free on the disk. `}
        Counted on {formatMoment(countedAt)}.
      </p>
    </Card>
  );
}
