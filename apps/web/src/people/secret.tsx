import type { LinkDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { change } from '../api/client';
import { Action } from '../ui/action';
import { Field } from '../ui/form';
import { formatMoment } from '../ui/words';

export function Secret(field: { label: string; value: string; hint: string }): ReactNode {
  return <Field {...field} readOnly autoFocus onFocus={({ target }) => target.select()} />;
}

export function SecretLink({ link: { path, expiresAt } }: { link: LinkDto }): ReactNode {
  const hint = `Copy it, and pass it on yourself: Rima sends no mail. It is shown only now, and works once, until ${formatMoment(expiresAt)}.`;
  return <Secret label="Link" value={location.origin + path} hint={hint} />;
}

/** Asks for a link, and gives what shows it. */
export async function makeLink(path: string, body?: object): Promise<ReactNode> {
  return <SecretLink link={await change<LinkDto>('POST', path, body)} />;
}

export function ResetPassword({ name, path }: { name: string; path: string }): ReactNode {
  return (
    <Action
      label="Reset password"
      submit="Make link"
      onSubmit={() => makeLink(`${path}/password-reset`)}
    >
      <p>This makes a link by which {name} sets a new password.</p>
    </Action>
  );
}
