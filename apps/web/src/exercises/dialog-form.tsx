import type { Dialog, Widget } from '@rima/contracts';
import { useId, useState, type ReactNode, type SubmitEvent } from 'react';
import { Check, Choice, Field } from '../ui/form';

const BUTTONS = { ok: 'OK', yes: 'Yes', no: 'No', cancel: 'Cancel' };

type Value = Widget['default'];

interface Props {
  readonly dialog: Dialog;
  readonly onAnswer: (answer: object) => void;
}

/** A script's question. All its words are the script's, and are shown as text. */
export function DialogForm({
  dialog: { title, message, buttons, widgets },
  onAnswer,
}: Props): ReactNode {
  const [values, setValues] = useState(widgets.map((widget) => widget.default));
  const send = (event: SubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const { value: status } = event.nativeEvent.submitter as HTMLButtonElement;
    // What was not touched keeps the script's default, even one that its own limits exclude.
    const changed = widgets.flatMap(({ name, default: initial }, i) =>
      values[i] === initial ? [] : [[name, values[i]]],
    );
    onAnswer({ status, answers: Object.fromEntries(changed) });
  };
  return (
    <form className="question" aria-label={title || 'The script asks'} onSubmit={send}>
      <fieldset>
        {title && <h3>{title}</h3>}
        {message && <p className="lines">{message}</p>}
        {widgets.map((widget, i) => (
          <Control
            key={i}
            widget={{
              ...widget,
              label: widget.label || (widgets.length > 1 ? widget.name : 'Answer'),
            }}
            value={values[i]!}
            onChange={(value) => setValues(values.with(i, value))}
          />
        ))}
        <div className="row">
          {buttons.map((button, i) => (
            <button key={button} value={button} className={i === 0 ? 'primary' : undefined}>
              {BUTTONS[button]}
            </button>
          ))}
        </div>
      </fieldset>
    </form>
  );
}

interface ControlProps {
  readonly widget: Widget;
  readonly value: Value;
  readonly onChange: (value: Value) => void;
}

function Control({ widget, value, onChange }: ControlProps): ReactNode {
  const id = useId();
  const { label } = widget;
  switch (widget.type) {
    case 'Slider':
      return (
        <div className="field">
          <div className="entry">
            <label htmlFor={id}>{label}</label>
            <b className="number">{String(value).replace('-', '−')}</b>
          </div>
          <input
            id={id}
            type="range"
            min={widget.minValue}
            max={widget.maxValue}
            step={widget.interval > 0 ? widget.interval : 'any'}
            value={Number(value)}
            onChange={({ target }) => onChange(target.valueAsNumber)}
          />
        </div>
      );
    case 'ComboBox':
      return (
        <Choice
          label={label}
          options={Object.fromEntries(widget.choices.entries())}
          value={Number(value)}
          onChange={({ target }) => onChange(Number(target.value))}
        />
      );
    case 'CheckBox':
      return (
        <Check
          label={label}
          checked={Boolean(value)}
          onChange={({ target }) => onChange(target.checked)}
        />
      );
    case 'TextBox':
      return (
        <Field
          label={label}
          value={String(value)}
          onChange={({ target }) => onChange(target.value)}
        />
      );
    case 'TextArea':
      return (
        <div className="field">
          <label htmlFor={id}>{label}</label>
          <textarea
            id={id}
            rows={3}
            value={String(value)}
            onChange={({ target }) => onChange(target.value)}
          />
        </div>
      );
  }
}
