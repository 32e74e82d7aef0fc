import type { Dialog, Widget } from '@rima/contracts';
import { clamp } from '@rima/signal';
import { expected, Misuse, record, text } from './checks.js';

const MAX_WIDGETS = 200;

export const OK_CANCEL: Dialog['buttons'] = ['ok', 'cancel'];
export const YES_NO_CANCEL: Dialog['buttons'] = ['yes', 'no', 'cancel'];

export const words = (value: unknown): string => text(value ?? '');

function numberOr(value: unknown, otherwise: number): number {
  const found = typeof value === 'string' && value.trim() ? Number(value) : value;
  return typeof found === 'number' && Number.isFinite(found) ? found : otherwise;
}

/** Real scripts leave defaults out or give the wrong kind; those become 0, empty or false. */
function widgetOf(given: unknown): Widget {
  const widget = record(given);
  const name = text(widget.name);
  const named = { name, label: words(widget.label ?? widget.text) };
  switch (widget.type) {
    case 'Slider': {
      const initial = numberOr(widget.default, 0);
      const minValue = numberOr(widget.minValue, Math.min(0, initial));
      const maxValue = Math.max(minValue, numberOr(widget.maxValue, Math.max(1, initial)));
      return {
        type: 'Slider',
        ...named,
        default: clamp(initial, minValue, maxValue),
        format: words(widget.format),
        minValue,
        maxValue,
        interval: Math.max(0, numberOr(widget.interval, 0)),
      };
    }
    case 'ComboBox': {
      const choices = Array.isArray(widget.choices) ? widget.choices.map(words) : [];
      const isIndex = typeof widget.default === 'number' && widget.default in choices;
      return { type: 'ComboBox', ...named, choices, default: isIndex ? Number(widget.default) : 0 };
    }
    case 'TextBox':
    case 'TextArea':
      return { type: widget.type, ...named, default: words(widget.default) };
    case 'CheckBox':
      return {
        type: 'CheckBox',
        ...named,
        default: widget.default === true || widget.default === 1,
      };
    default:
      return expected(
        `Slider, ComboBox, TextBox, TextArea or CheckBox as the type of "${name}"`,
        widget.type,
      );
  }
}

export function dialogOf(given: unknown): Dialog {
  const { title, message, buttons = 'OkCancel', widgets = [] } = record(given);
  const kind = text(buttons).toLowerCase();
  if (kind !== 'okcancel' && kind !== 'yesnocancel')
    expected('"OkCancel" or "YesNoCancel"', buttons);
  if (!Array.isArray(widgets)) expected('a list of widgets', widgets);
  if (widgets.length > MAX_WIDGETS)
    throw new Misuse(`a form can have ${MAX_WIDGETS} widgets at most`);
  return {
    title: words(title),
    message: words(message),
    buttons: kind === 'okcancel' ? OK_CANCEL : YES_NO_CANCEL,
    widgets: widgets.map(widgetOf),
  };
}
