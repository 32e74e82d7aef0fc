import type { TokenDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { change } from '../api/client';
import { Action } from '../ui/action';
import { Table } from '../ui/table';
import { capitalised, formatMoment } from '../ui/words';

export function Tokens({ tokens, path }: { tokens: readonly TokenDto[]; path: string }): ReactNode {
  return (
    <Table
      head={['Token', 'Role', 'Last used', '']}
      empty="No tokens. Each person makes their own, for a script, on their account page."
    >
      {tokens.map(({ id, name, owner, role, place, lastUsedAt }) => (
        <tr key={id}>
          <td>
            {name}
            <small>{owner}</small>
          </td>
          <td>
            {capitalised(role)}
            <small>{place}</small>
          </td>
          <td>{lastUsedAt ? formatMoment(lastUsedAt) : 'Never'}</td>
          <td className="actions">
            <Action label="Revoke" isGrave onSubmit={() => change('DELETE', `${path}/${id}`)}>
              <p>Whatever uses “{name}” stops working at once.</p>
            </Action>
          </td>
        </tr>
      ))}
    </Table>
  );
}
