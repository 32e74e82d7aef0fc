'use client';
import type { List, MadeToken, TokenDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { change, post } from '../api/client';
import { Secret } from '../people/secret';
import { Tokens } from '../people/tokens';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Choice, Field, textOf } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { Fetched } from '../ui/states';
import { Table } from '../ui/table';
import { capitalised } from '../ui/words';
import { useMe, useRights } from './me';
import { NewPassword } from './new-password';
import { SingleSignOn } from './single-sign-on';

async function changePassword(fields: FormData): Promise<ReactNode> {
  await post('/me/password', Object.fromEntries(fields));
  return <p>Your password is changed, and your other sign-ins have ended.</p>;
}

export function AccountPage(): ReactNode {
  const { user, sites, studies } = useMe();
  return (
    <>
      <PageHeading
        title={user.name}
        facts={[user.email]}
        tools={
          <>
            <SingleSignOn label="Connect your hospital's sign-in" />
            <Action label="Change password" onSubmit={changePassword}>
              <Field
                label="Present password"
                name="current"
                type="password"
                required
                autoComplete="current-password"
              />
              <NewPassword label="New password" />
            </Action>
          </>
        }
      />
      <div className="columns">
        <Card title="Your tokens" tools={<NewToken />}>
          <Fetched<List<TokenDto>> path="/me/tokens">
            {({ items }) => <Tokens tokens={items} path="/me/tokens" />}
          </Fetched>
        </Card>
        <Card title="Your roles">
          <Table head={['Site or study', 'Role']} empty="You have no role. Ask for an invitation.">
            {[...sites, ...studies].map(({ id, name, role }) => (
              <tr key={id}>
                <td>{name}</td>
                <td className="nowrap">{capitalised(role)}</td>
              </tr>
            ))}
          </Table>
        </Card>
      </div>
    </>
  );
}

function NewToken(): ReactNode {
  const { site, studies } = useMe();
  const { mayChange } = useRights();
  const uses: Record<string, string> = {
    ...(site && { reader: `Read at ${site.name}` }),
    ...(site && mayChange && { clinician: `Read and upload at ${site.name}` }),
    ...Object.fromEntries(
      studies
        .filter(({ role }) => role !== 'rater')
        .map(({ id, name }) => [id, `Analyst in ${name}`]),
    ),
  };
  const make = async (fields: FormData): Promise<ReactNode> => {
    const [name, purpose] = [textOf(fields, 'name'), textOf(fields, 'use')];
    const { secret } = await (studies.some(({ id }) => id === purpose)
      ? change<MadeToken>('POST', `/studies/${purpose}/tokens`, { name })
      : change<MadeToken>('POST', '/site/tokens', { name, role: purpose }));
    return (
      <Secret
        label="Token"
        value={secret}
        hint='It is shown only now. Send it as "Authorization: Bearer …".'
      />
    );
  };
  return (
    Object.keys(uses).length > 0 && (
      <Action label="New token" submit="Make token" onSubmit={make}>
        <Field
          label="Name"
          name="name"
          required
          maxLength={100}
          hint="The script or the computer that will use it"
        />
        <Choice label="It may" name="use" options={uses} />
      </Action>
    )
  );
}
