import { MIN_PASSWORD_LENGTH } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { Check, Field } from '../ui/form';

export function NewPassword({ label }: { label: string }): ReactNode {
  const [isShown, setShown] = useState(false);
  return (
    <>
      <Field
        label={label}
        name="password"
        type={isShown ? 'text' : 'password'}
        hint={`At least ${MIN_PASSWORD_LENGTH} characters`}
        required
        minLength={MIN_PASSWORD_LENGTH}
        autoComplete="new-password"
        spellCheck={false}
      />
      <Check label="Show what I type" onChange={({ target }) => setShown(target.checked)} />
    </>
  );
}
