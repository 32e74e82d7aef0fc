import { InputError } from '@rima/contracts';
import { midiOf } from '../labels.js';

export interface Question {
  readonly name: string;
  /** Its answer is a note: a MIDI number, or −1. */
  readonly isPitch: boolean;
  answer(context: string): number;
}

const CAPTURES: Partial<Record<string, string>> = {
  '\\d+': '\\d+',
  '[-\\d]+': '-?\\d+',
  '[\\d\\.]+': '[\\d.]+',
  '[pm]\\d+': '[pm]\\d+',
  '\\NOTE': '[A-G][b#]?\\d',
};

const literal = (text: string): string =>
  text
    .replace(/[$()+.[\\\]^{|}]/g, '\\$&')
    .replaceAll('?', '.')
    .replaceAll('*', '.*');

/** A pattern with a `*` must match the whole context; one without may match anywhere. */
function wildcard(pattern: string): string {
  if (!pattern.includes('*')) return literal(pattern);
  return `^${literal(pattern)}$`.replace(/^\^(\.\*)+|(\.\*)+\$$/g, '');
}

function numeric(name: string, pattern: string): Question | null {
  const [, before = '', capture = '', after = ''] =
    /^\**(.*?)\((.*)\)(.*?)\**$/.exec(pattern) ?? [];
  if (!Object.hasOwn(CAPTURES, capture)) return null;
  const search = new RegExp(`${literal(before)}(${CAPTURES[capture]})${literal(after)}`);
  const isPitch = capture === '\\NOTE';
  return {
    name,
    isPitch,
    answer(context) {
      const found = search.exec(context)?.[1];
      if (found === undefined) return -1;
      return isPitch ? midiOf(found) : Number(found.replace('p', '').replace('m', '-'));
    },
  };
}

/** Reads an HTS question file. The yes-or-no questions (QS) come first, then the numeric (CQS). */
export function parseQuestions(text: string, file: string): Question[] {
  const [binary, numbers]: [Question[], Question[]] = [[], []];
  text.split(/\r?\n/).forEach((raw, i) => {
    const line = raw.trim();
    if (!line || line.startsWith('#')) return;
    const [, kind, name = '', patterns = ''] = /^(C?QS)\s+"([^"]*)"\s+\{(.+)\}$/.exec(line) ?? [];
    if (kind === 'QS') {
      const search = new RegExp(
        patterns
          .split(',')
          .map((one) => wildcard(one.trim()))
          .join('|'),
      );
      binary.push({ name, isPitch: false, answer: (context) => Number(search.test(context)) });
      return;
    }
    const question = numeric(name, patterns);
    if (!question) throw new InputError(`${file}, line ${i + 1}: this is no QS or CQS question.`);
    numbers.push(question);
  });
  return [...binary, ...numbers];
}
