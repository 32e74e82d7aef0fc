import type { SetupState } from '@rima/contracts';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { post, useApi } from '../api/client';
import { Form } from '../ui/form';
import { Problem } from '../ui/states';

const FAILURES = new Map([
  [
    'unknown',
    'Your hospital knows you, but Rima cannot match you to an account. Ask for an invitation, or sign in with your password and connect the two on your account page.',
  ],
  ['invitation', 'This invitation is wrong, used, withdrawn or too old. Ask for a new one.'],
  ['failed', "Single sign-on failed. Try again; the server's log has the cause."],
]);

/** Nothing, unless the server has an identity provider. */
export function SingleSignOn({
  label,
  invitation,
}: {
  label: string;
  invitation?: string;
}): ReactNode {
  const { data } = useApi<SetupState>('/setup');
  const start = async (): Promise<void> =>
    location.assign((await post<{ url: string }>('/auth/sso', { invitation })).url);
  return data?.singleSignOn && <Form submit={label} quiet onSubmit={start} />;
}

export function SingleSignOnFailure(): ReactNode {
  const failure = FAILURES.get(useSearchParams().get('sso') ?? '');
  return failure && <Problem>{failure}</Problem>;
}
