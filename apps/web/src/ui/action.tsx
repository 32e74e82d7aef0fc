import { isValidElement, useState, type ReactNode } from 'react';
import { Form } from './form';

interface Props {
  readonly label: string;
  readonly title?: string;
  readonly submit?: string;
  /** For what is hard or impossible to undo. */
  readonly isGrave?: boolean;
  readonly isWide?: boolean;
  /** An element that it resolves to is shown in place of the fields. */
  readonly onSubmit: (fields: FormData) => Promise<unknown>;
  readonly children?: ReactNode;
}

/**
 * A button that opens a form. The form keeps the properties that it was opened with, so that it
 * sends the version that the user saw, and the server can tell if someone else was quicker.
 */
export function Action(props: Props): ReactNode {
  const [opened, setOpened] = useState<Props>();
  return (
    <>
      <button type="button" onClick={() => setOpened(props)}>
        {props.label}
      </button>
      {opened && <Dialog {...opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}

function show(dialog: HTMLDialogElement | null): void {
  if (dialog && !dialog.open) dialog.showModal();
}

function Dialog({
  label,
  title = label,
  submit = label,
  isGrave,
  isWide,
  onSubmit,
  onClose,
  children,
}: Props & { onClose: () => void }): ReactNode {
  const [outcome, setOutcome] = useState<ReactNode>();
  const send = async (fields: FormData): Promise<void> => {
    const answer = await onSubmit(fields);
    if (isValidElement(answer)) setOutcome(answer);
    else onClose();
  };
  const close = (
    <button type="button" onClick={({ currentTarget }) => currentTarget.closest('dialog')!.close()}>
      {outcome ? 'Done' : 'Cancel'}
    </button>
  );
  return (
    <dialog
      ref={show}
      className={isWide ? 'card wide' : 'card'}
      aria-label={title}
      onClose={onClose}
    >
      <h2>{title}</h2>
      {outcome ? (
        <>
          {outcome}
          <div className="row">{close}</div>
        </>
      ) : (
        <Form submit={submit} isGrave={isGrave} onSubmit={send} beside={close}>
          {children}
        </Form>
      )}
    </dialog>
  );
}
