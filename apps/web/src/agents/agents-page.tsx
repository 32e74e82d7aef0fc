'use client';
import { formatBytes } from '@rima/contracts';
import type { AgentDto, Backlog, List, PairingCode } from '@rima/contracts';
import type { ReactNode } from 'react';
import { change, useApi } from '../api/client';
import { Secret } from '../people/secret';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Field, textOf } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { PendingPage, Problem } from '../ui/states';
import { Table } from '../ui/table';
import { counted, formatMoment } from '../ui/words';

const PATH = '/site/agents';

const STATES: Record<AgentDto['state'], [words: string, tone: string]> = {
  unpaired: ['Not paired yet', ''],
  expired: ['Code has run out', 'failed'],
  online: ['Online', 'good'],
  silent: ['Not in contact', 'review'],
};

async function add(fields: FormData): Promise<ReactNode> {
  const body = { name: textOf(fields, 'name') };
  const { code, expiresAt } = await change<PairingCode>('POST', PATH, body);
  const hint = `Enter it on the agent's page in that room, with the address ${location.origin}. It is shown only now, and works once, until ${formatMoment(expiresAt)}.`;
  return <Secret label="Pairing code" value={code} hint={hint} />;
}

export function AgentsPage(): ReactNode {
  const { data, error } = useApi<List<AgentDto>>(PATH, { refreshInterval: 3000 });
  if (!data) return <PendingPage error={error} />;
  const tools = (
    <Action label="Add an agent" submit="Make code" onSubmit={add}>
      <Field label="Name" name="name" required maxLength={100} hint="Such as the room's" />
    </Action>
  );
  return (
    <>
      <PageHeading title="Agents" facts={['The computers that record in your examination rooms']} />
      <Card title="Your site's agents" tools={tools}>
        {error && <Problem>{error.message} What follows may be out of date.</Problem>}
        <Table
          head={['Agent', 'State', 'Last contact', 'Backlog at that time', 'Free disk', '']}
          empty="No agents. Run “rima agent” on the room's computer, and add it here."
        >
          {data.items.map((agent) => (
            <Row key={agent.id} {...agent} />
          ))}
        </Table>
      </Card>
    </>
  );
}

function Row({ id, name, state, lastSeenAt, backlog }: AgentDto): ReactNode {
  const [words, tone] = STATES[state];
  return (
    <tr>
      <td>{name}</td>
      <td>
        <span className={`badge ${tone}`}>{words}</span>
      </td>
      <td className="nowrap">{lastSeenAt ? formatMoment(lastSeenAt) : 'Never'}</td>
      <td>{backlog && <Waiting {...backlog} />}</td>
      <td className="nowrap">
        {backlog && formatBytes(backlog.freeBytes)}{' '}
        {backlog?.isDiskLow && <span className="badge failed">Low</span>}
      </td>
      <td className="actions">
        <Action label="Revoke" isGrave onSubmit={() => change('DELETE', `${PATH}/${id}`)}>
          <p>
            “{name}” loses its access at once. It keeps the takes that it has not sent, and sends
            them if it is paired again.
          </p>
        </Action>
      </td>
    </tr>
  );
}

function Waiting({ waitingTakes, waitingBytes, heldTakes }: Backlog): ReactNode {
  if (waitingTakes + heldTakes === 0) return 'None';
  return (
    <>
      {waitingTakes > 0 &&
        `${counted(waitingTakes, 'take')} to send, ${formatBytes(waitingBytes)} `}
      {heldTakes > 0 && (
        <span className="badge review">{counted(heldTakes, 'take')} to see to in the room</span>
      )}
    </>
  );
}
