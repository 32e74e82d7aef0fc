import { expect, it } from 'vitest';
import { readJson } from '../files/text.js';
import { answerTo } from './answers.js';

const chosen = (given: string, ...choices: string[]) =>
  answerTo(
    {
      title: 'T',
      message: '',
      buttons: ['ok'],
      widgets: [{ type: 'ComboBox', name: 'c', label: '', default: 0, choices }],
    },
    { c: given },
  ).values.c;

it.each(['Légato doux', 'Le\u0301gato doux', 'Légato\u00a0doux', ' Légato doux '])(
  'takes the choice %j',
  (given) => {
    expect(chosen(given, 'Staccato', 'Légato doux')).toBe(1);
  },
);

it('does not guess between choices that look alike', () => {
  expect(chosen('a ', 'a', 'a ')).toBe(1);
  expect(() => chosen(' a', 'a', 'a ')).toThrow('must be one of');
});

it.each([
  ['\n', /^The answers file is empty\.$/],
  ['{\n  "a": NaN,\n  "b": 1\n}', /^The answers file is cut off or is not JSON.*NaN.*$/],
])('says in one line what is wrong with %j', (text, message) => {
  expect(() => readJson(Buffer.from(text), 'answers file')).toThrow(message);
});
