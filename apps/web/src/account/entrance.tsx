import { type SetupState } from '@rima/contracts';
import { type ReactNode } from 'react';
import { post, useApi } from '../api/client';
import { Field, Form } from '../ui/form';
import { NewPassword } from './new-password';
import { SingleSignOn } from './single-sign-on';
import { Pending } from '../ui/states';

export function Entrance(): ReactNode {
  const { data, error } = useApi<SetupState>('/setup');
  if (!data) return <Pending error={error} />;
  return (
    <div className="card entrance">{data.needed ? <FirstAccount {...data} /> : <SignIn />}</div>
  );
}

/** A full load follows, so that nothing of an earlier user's pages is shown to the next. */
const enterBy = (path: string) => async (fields: FormData) => {
  await post(path, Object.fromEntries(fields));
  location.reload();
};

function FirstAccount({ needsCode }: SetupState): ReactNode {
  return (
    <>
      <h1>Welcome to Rima</h1>
      <p className="muted">Create the first account. Your site owns the patients that you add.</p>
      <Form submit="Create account" onSubmit={enterBy('/setup')}>
        <Field
          label="Site"
          name="siteName"
          hint="Your clinic or laboratory"
          required
          maxLength={200}
          autoFocus
        />
        <Field label="Your name" name="name" required maxLength={200} autoComplete="name" />
        <Field label="Email" name="email" type="email" required autoComplete="username" />
        <NewPassword label="Password" />
        {needsCode && (
          <Field
            label="Set-up code"
            name="code"
            hint="RIMA_SETUP_CODE, from whoever installed the server"
            required
          />
        )}
      </Form>
    </>
  );
}

export function SignIn(): ReactNode {
  return (
    <>
      <h1>Sign in</h1>
      <Form submit="Sign in" onSubmit={enterBy('/auth/sign-in')}>
        <Field label="Email" name="email" type="email" required autoComplete="username" autoFocus />
        <Field
          label="Password"
          name="password"
          type="password"
          required
          autoComplete="current-password"
        />
      </Form>
      <SingleSignOn label="Sign in through your hospital" />
      <small>
        Forgotten your password? Your site's admin can give you a link to set a new one.
      </small>
    </>
  );
}
