import { IconButton } from '@web/ui/icon-button';
import type { ReactNode } from 'react';

interface Props {
  readonly title: string;
  readonly onClose: () => void;
  readonly children: ReactNode;
}

function show(dialog: HTMLDialogElement | null): void {
  if (!dialog || dialog.open) return;
  dialog.showModal();
  dialog.querySelector('input')?.focus();
}

export function Dialog({ title, onClose, children }: Props): ReactNode {
  return (
    <dialog ref={show} className="card" aria-label={title} onClose={onClose}>
      <header>
        <h2>{title}</h2>
        <IconButton
          name="Close"
          icon="close"
          onClick={({ currentTarget }) => currentTarget.closest('dialog')!.close()}
        />
      </header>
      {children}
    </dialog>
  );
}
