'use client';
import type { ReactNode } from 'react';
import { post } from '../api/client';
import { Form } from '../ui/form';
import { NewPassword } from './new-password';

async function reset(fields: FormData): Promise<void> {
  await post('/auth/reset', { password: fields.get('password'), secret: location.hash.slice(1) });
  location.assign('/');
}

export function ResetPage(): ReactNode {
  return (
    <div className="card entrance">
      <h1>Set a new password</h1>
      <p className="muted">If your hospital's sign-in is connected, this disconnects it.</p>
      <Form submit="Set password" onSubmit={reset}>
        <NewPassword label="New password" />
      </Form>
    </div>
  );
}
