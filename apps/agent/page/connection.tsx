import { counted } from '@rima/contracts';
import type { Connection } from '@rima/spool';
import { Action } from '@web/ui/action';
import { Field, textsOf } from '@web/ui/form';
import type { ReactNode } from 'react';
import type { SpoolView } from '../src/view';
import { act } from './client';

const STATES: Record<Connection['state'], [words: string, tone: string]> = {
  unpaired: ['No server', 'review'],
  connecting: ['Connecting', ''],
  online: ['Connected', 'good'],
  offline: ['Server down', 'review'],
  revoked: ['Revoked', 'failed'],
};

export function ConnectionBadge({ spool: { connection, takes } }: { spool: SpoolView }): ReactNode {
  const [words, tone] = STATES[connection.state];
  const waiting = takes.filter(({ state }) => state === 'waiting').length;
  return (
    <>
      <span className="who">{connection.siteName}</span>
      <span className={`badge ${tone}`} role="status">
        {words}
        {waiting > 0 && ` · ${counted(waiting, 'take')} to send`}
      </span>
    </>
  );
}

export function ConnectionNotice({ connection }: { connection: Connection }): ReactNode {
  const { state, message, server } = connection;
  if (!message) return null;
  return (
    <div className="banner row spread">
      <p role="status">{message}</p>
      {state !== 'offline' && (
        <Action
          label="Pair with a server"
          submit="Pair"
          onSubmit={(fields) => act('/server', textsOf(fields))}
        >
          <Field label="Server's address" name="server" defaultValue={server ?? ''} required />
          <Field label="Pairing code" name="code" hint="An admin makes it in Rima." required />
        </Action>
      )}
    </div>
  );
}
