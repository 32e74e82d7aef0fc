import type { People as PeopleDto, SiteRole, StudyRole } from '@rima/contracts';
import type { ReactNode } from 'react';
import { change } from '../api/client';
import { Action } from '../ui/action';
import { Card } from '../ui/card';
import { Choice, Field, textsOf } from '../ui/form';
import { Fetched } from '../ui/states';
import { Table } from '../ui/table';
import { capitalised, formatMoment } from '../ui/words';
import { makeLink, ResetPassword } from './secret';
import { Tokens } from './tokens';

const SITE_ROLES: Record<SiteRole, string> = {
  clinician: 'Clinician: reads and changes patients',
  reader: 'Reader: only reads',
  admin: 'Admin: also people, audit and erasure',
};

const STUDY_ROLES: Record<StudyRole, string> = {
  analyst: 'Analyst: reviews, sees results and exports',
  rater: 'Rater: scores recordings, blinded',
  coordinator: 'Coordinator: also design, people and lock',
};

/** The members, invitations and tokens of the site or the study at `path`. */
export function People({ path }: { path: string }): ReactNode {
  const isSite = path === '/site';
  const roles = isSite ? SITE_ROLES : STUDY_ROLES;
  const invite = (
    <Action
      label="Invite"
      submit="Make link"
      onSubmit={(fields) => makeLink(`${path}/invitations`, textsOf(fields))}
    >
      <Field label="Email" name="email" type="email" required />
      <Choice label="Role" name="role" options={roles} />
    </Action>
  );
  return (
    <Fetched<PeopleDto> path={`${path}/people`}>
      {({ members, invitations, tokens }) => (
        <div className="stack">
          <Card title="Members" tools={invite}>
            <Table head={['Name', 'Email', 'Role', '']}>
              {members.map(({ id, name, email, role }) => (
                <tr key={id}>
                  <td>{name}</td>
                  <td>{email}</td>
                  <td>{capitalised(role)}</td>
                  <td className="actions">
                    <Action
                      label="Change role"
                      onSubmit={(fields) =>
                        change('PATCH', `${path}/members/${id}`, textsOf(fields))
                      }
                    >
                      <Choice
                        label={`Role of ${name}`}
                        name="role"
                        options={roles}
                        defaultValue={role}
                      />
                    </Action>
                    {isSite && <ResetPassword name={name} path={`${path}/members/${id}`} />}
                    <Action
                      label="Remove"
                      isGrave
                      onSubmit={() => change('DELETE', `${path}/members/${id}`)}
                    >
                      <p>{name} loses this role and its tokens at once. What they did stays.</p>
                    </Action>
                  </td>
                </tr>
              ))}
              {invitations.map(({ id, email, role, expiresAt }) => (
                <tr key={id}>
                  <td className="muted">Invited, until {formatMoment(expiresAt)}</td>
                  <td>{email}</td>
                  <td>{capitalised(role)}</td>
                  <td className="actions">
                    <Action
                      label="Withdraw"
                      onSubmit={() => change('DELETE', `${path}/invitations/${id}`)}
                    >
                      <p>The link for {email} stops working.</p>
                    </Action>
                  </td>
                </tr>
              ))}
            </Table>
          </Card>
          <Card title="Tokens">
            <Tokens tokens={tokens} path={`${path}/tokens`} />
          </Card>
        </div>
      )}
    </Fetched>
  );
}
