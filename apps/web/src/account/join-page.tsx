'use client';
import type { OpenedInvitation } from '@rima/contracts';
import { use, type ReactNode } from 'react';
import { post, useAsked } from '../api/client';
import { Field, Form } from '../ui/form';
import { Pending } from '../ui/states';
import { SignIn } from './entrance';
import { MeContext } from './me';
import { NewPassword } from './new-password';
import { SingleSignOn } from './single-sign-on';

export function JoinPage(): ReactNode {
  const secret = location.hash.slice(1);
  const me = use(MeContext);
  const { data, error } = useAsked<OpenedInvitation>('/auth/invitation', { secret });
  if (!data) return <Pending error={error} />;
  const { email, place, role, hasAccount } = data;
  const join = async (fields: FormData): Promise<void> => {
    await post('/auth/join', { ...Object.fromEntries(fields), secret });
    location.assign('/');
  };
  const invited = (
    <p className="muted">
      {email} is invited to {place} as {role}.
    </p>
  );
  if (hasAccount && me?.user.email !== email)
    return (
      <div className="card entrance">
        {invited}
        <SignIn />
      </div>
    );
  return (
    <div className="card entrance">
      <h1>Join {place}</h1>
      {invited}
      <Form submit="Join" onSubmit={join}>
        {!hasAccount && (
          <>
            <Field
              label="Your name"
              name="name"
              required
              maxLength={200}
              autoComplete="name"
              autoFocus
            />
            <NewPassword label="Password" />
          </>
        )}
      </Form>
      {!me && <SingleSignOn label="Join through your hospital" invitation={secret} />}
    </div>
  );
}
