import { InputError, type Dialog, type Widget } from '@rima/contracts';
import { isPlain, shown } from '../host/checks.js';

type Value = string | number | boolean;

export interface Answer {
  readonly button: Dialog['buttons'][number];
  readonly values: Record<string, Value>;
}

const quoted = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(', ');
const isWhole = (given: Record<string, unknown>): boolean =>
  isPlain(given.answers) || Object.keys(given).join() === 'status';

/** The same for texts that only look alike: accents as macOS writes them, and any kind of space. */
const asSeen = (text: string): string => text.normalize().replace(/\s+/g, ' ').trim();

/** The value, or what it should have been. */
function valueOf(widget: Widget, given: unknown): Value | { wanted: string } {
  const digits = typeof given === 'string' && /^\s*-?\d+(\.\d+)?\s*$/.test(given);
  const number = typeof given === 'number' || digits ? Number(given) : NaN;
  switch (widget.type) {
    case 'Slider':
      return number >= widget.minValue && number <= widget.maxValue
        ? number
        : { wanted: `a number from ${widget.minValue} to ${widget.maxValue}` };
    case 'ComboBox': {
      const { choices } = widget;
      if (typeof given === 'string' && choices.includes(given)) return choices.indexOf(given);
      const alike = choices.filter(
        (choice) => typeof given === 'string' && asSeen(choice) === asSeen(given),
      );
      if (alike.length === 1) return choices.indexOf(alike[0]!);
      return typeof given === 'number' && (given in choices || given === widget.default)
        ? given
        : { wanted: `one of ${quoted(choices)}, or its index from 0` };
    }
    case 'CheckBox':
      return typeof given === 'boolean' ? given : { wanted: 'true or false' };
    default:
      return typeof given === 'string' || typeof given === 'number'
        ? String(given)
        : { wanted: 'text' };
  }
}

/**
 * An answer as people write it: nothing for the defaults, a button, an input box's text, a form's
 * values by name, or `{status, answers}`.
 *
 * @throws InputError if it does not fit the dialog.
 */
export function answerTo({ title, buttons, widgets }: Dialog, given: unknown): Answer {
  const refuse = (cause: string): never => {
    throw new InputError(`The answer to "${title}" does not fit: ${cause}.`);
  };
  const isInput = widgets.length === 1 && widgets[0]!.type === 'TextBox';
  let status = given;
  let answers: Record<string, unknown> = {};
  if (
    isPlain(given) &&
    isWhole(given) &&
    (given.answers || !widgets.some(({ name }) => name === 'status'))
  ) {
    [status, answers] = [given.status, (given.answers ?? {}) as typeof answers];
  } else if (isPlain(given)) [status, answers] = [true, given];
  else if (isInput && (typeof given === 'string' || typeof given === 'number')) {
    [status, answers] = [true, { [widgets[0]!.name]: given }];
  }

  const spelt = typeof status === 'string' ? status.trim().toLowerCase() : (status ?? true);
  const button =
    (typeof spelt === 'boolean'
      ? buttons[spelt ? 0 : 1]
      : buttons.find((each) => each === spelt)) ??
    refuse(`its buttons are ${quoted(buttons)}, not ${shown(status)}`);
  const names = widgets.map(({ name }) => name);
  const stray = Object.keys(answers).find((name) => !names.includes(name));
  if (stray !== undefined)
    refuse(`it has no field "${stray}"${names.length ? `, only ${quoted(names)}` : ''}`);
  const values = widgets.map((widget): [string, Value] => {
    const { name } = widget;
    if (!Object.hasOwn(answers, name) || answers[name] === null) return [name, widget.default];
    const value = valueOf(widget, answers[name]);
    if (typeof value !== 'object') return [name, value];
    return refuse(`"${name}" must be ${value.wanted}, not ${shown(answers[name])}`);
  });
  return { button, values: Object.fromEntries(values) };
}

/**
 * Answers from a file: a list with an entry for each question in turn, or one object whose keys are
 * fields' names or dialogs' titles. `unused` names what no dialog has asked for.
 */
export function answersFrom(file: unknown): {
  answer(dialog: Dialog): unknown;
  unused(): string[];
} {
  if (!isPlain(file) || isPlain(file.answers)) {
    const list: unknown[] = Array.isArray(file) ? file : [file];
    let asked = 0;
    return {
      answer: () => list[asked++],
      unused: () => list.map((_, i) => `answer ${i + 1}`).slice(asked),
    };
  }
  const unused = new Set(Object.keys(file));
  return {
    answer({ title, widgets }) {
      const names = widgets.map(({ name }) => name).filter((name) => Object.hasOwn(file, name));
      const byTitle = Object.hasOwn(file, title) && !names.includes(title);
      for (const key of byTitle ? [title] : names) unused.delete(key);
      return byTitle
        ? file[title]
        : { answers: Object.fromEntries(names.map((name) => [name, file[name]])) };
    },
    unused: () => [...unused].map((key) => `"${key}"`),
  };
}
