import type { ReactNode } from 'react';
import { change } from '../api/client';
import { Form } from '../ui/form';

export function MarkSeen({ id, isSeen }: { id: string; isSeen: boolean }): ReactNode {
  return (
    <Form
      submit={isSeen ? 'Put on the worklist' : 'Mark as seen'}
      quiet
      onSubmit={() => change('POST', `/recordings/${id}/seen`, { seen: !isSeen })}
    />
  );
}
