'use client';
import type { List, MadeSite, SiteDto, UserDto } from '@rima/contracts';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { change } from '../api/client';
import { Trail } from '../audit/trail';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Field, textsOf } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { Fetched } from '../ui/states';
import { Table } from '../ui/table';
import { makeLink, ResetPassword, SecretLink } from './secret';

async function addSite(fields: FormData): Promise<ReactNode> {
  return (
    <SecretLink link={(await change<MadeSite>('POST', '/sites', textsOf(fields))).invitation} />
  );
}

export function ServerPage(): ReactNode {
  const newSite = (
    <Action label="Add site" onSubmit={addSite}>
      <Field label="Name" name="name" required maxLength={200} />
      <Field label="Email of its first admin" name="adminEmail" type="email" required />
    </Action>
  );
  return (
    <>
      <PageHeading
        title="Server"
        tools={
          <Link className="button" href="/server/operations">
            Queue, workers and storage
          </Link>
        }
        facts={["Running the server gives no view of a site's patients."]}
      />
      <div className="stack">
        <div className="halves">
          <Card title="Sites" tools={newSite}>
            <Fetched<List<SiteDto>> path="/sites">
              {({ items }) => (
                <Table head={['Name', '']}>
                  {items.map(({ id, name }) => (
                    <tr key={id}>
                      <td>{name}</td>
                      <td className="actions">
                        <Action
                          label="Invite an admin"
                          submit="Make link"
                          onSubmit={(fields) =>
                            makeLink(`/sites/${id}/invitations`, {
                              ...textsOf(fields),
                              role: 'admin',
                            })
                          }
                        >
                          <Field
                            label="Email"
                            name="email"
                            type="email"
                            required
                            hint={`The audit of ${name} will show it.`}
                          />
                        </Action>
                      </td>
                    </tr>
                  ))}
                </Table>
              )}
            </Fetched>
          </Card>
          <Card title="Accounts">
            <Fetched<List<UserDto>> path="/users">
              {({ items }) => (
                <Table head={['Name', '']}>
                  {items.map(({ id, name, email }) => (
                    <tr key={id}>
                      <td>
                        {name}
                        <small>{email}</small>
                      </td>
                      <td className="actions">
                        <ResetPassword name={name} path={`/users/${id}`} />
                      </td>
                    </tr>
                  ))}
                </Table>
              )}
            </Fetched>
          </Card>
        </div>
        <Trail path="/audit" title="Sign-ins and changes to the server" />
      </div>
    </>
  );
}
