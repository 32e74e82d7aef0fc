import { useId, useState } from 'react';
import type { InputHTMLAttributes, ReactNode, SelectHTMLAttributes, SubmitEvent } from 'react';
import { Problem } from './states';

interface FormProps {
  readonly submit: string;
  /** What it throws is shown under the fields, which keep their values. */
  readonly onSubmit: (fields: FormData) => Promise<unknown>;
  readonly quiet?: boolean;
  readonly isGrave?: boolean;
  /** Stands beside the button. */
  readonly beside?: ReactNode;
  readonly children?: ReactNode;
}

export function Form({ submit, onSubmit, quiet, isGrave, beside, children }: FormProps): ReactNode {
  const [state, setState] = useState<{ busy?: boolean; error?: Error }>({});
  const send = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const fields = new FormData(event.currentTarget);
    setState({ busy: true });
    onSubmit(fields).then(
      () => setState({}),
      (error: Error) => setState({ error }),
    );
  };
  return (
    <form method="post" onSubmit={send}>
      <fieldset disabled={state.busy}>
        {children}
        {state.error && <Problem>{state.error.message}</Problem>}
        <div className="row">
          <button className={quiet ? undefined : isGrave ? 'primary grave' : 'primary'}>
            {submit}
          </button>
          {beside}
        </div>
      </fieldset>
    </form>
  );
}

/** A text field's value, trimmed; undefined if it is empty. */
export const textOf = (fields: FormData, name: string): string | undefined =>
  String(fields.get(name) ?? '').trim() || undefined;

/** All the text fields, trimmed, with `blank` for an empty one. */
export const textsOf = (
  fields: FormData,
  blank?: null,
): Record<string, string | null | undefined> =>
  Object.fromEntries([...fields.keys()].map((name) => [name, textOf(fields, name) ?? blank]));

type FieldProps = InputHTMLAttributes<HTMLInputElement> & { label: string; hint?: string };

export function Field({ label, hint, ...input }: FieldProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input id={id} aria-describedby={hint && `${id}-hint`} autoComplete="off" {...input} />
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function Check({ label, ...input }: FieldProps): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" {...input} /> {label}
    </label>
  );
}

interface ChoiceProps extends SelectHTMLAttributes<HTMLSelectElement> {
  readonly label: string;
  readonly options: Readonly<Record<string, string>>;
  /** The heading over each option, for a long list. */
  readonly groups?: Readonly<Record<string, string>>;
  /** The words for no choice, if that is allowed. */
  readonly none?: string;
  readonly hint?: string;
}

export function Choice({ label, options, groups, none, hint, ...select }: ChoiceProps): ReactNode {
  const id = useId();
  const listed = (group?: string): ReactNode =>
    Object.entries(options).map(
      ([value, text]) =>
        groups?.[value] === group && (
          <option key={value} value={value}>
            {text}
          </option>
        ),
    );
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} aria-describedby={hint && `${id}-hint`} {...select}>
        {none !== undefined && <option value="">{none}</option>}
        {groups
          ? [...new Set(Object.values(groups))].map((group) => (
              <optgroup key={group} label={group}>
                {listed(group)}
              </optgroup>
            ))
          : listed()}
      </select>
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function DateField(field: FieldProps): ReactNode {
  return <Field type="date" min="1850-01-01" max="9999-12-31" {...field} />;
}

export function LongText({
  label,
  ...text
}: {
  label: string;
  name: string;
  defaultValue?: string;
}): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <textarea id={id} rows={3} maxLength={5000} {...text} />
    </div>
  );
}

interface ChecksProps {
  readonly label: string;
  readonly name: string;
  readonly options: Readonly<Record<string, string>>;
  readonly chosen?: readonly string[];
}

export function Checks({ label, name, options, chosen = [] }: ChecksProps): ReactNode {
  return (
    <fieldset className="checks">
      <legend>{label}</legend>
      {Object.entries(options).map(([value, text]) => (
        <Check
          key={value}
          label={text}
          name={name}
          value={value}
          defaultChecked={chosen.includes(value)}
        />
      ))}
    </fieldset>
  );
}
