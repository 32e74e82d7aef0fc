import type { ImportOptions, ImportQuestion } from '@rima/contracts';
import { readDate, type DateOrder, type DateReading } from './dates.js';

const OF_BIRTH = { noun: 'birth date', oldestYears: 110 };

interface Cell {
  /** Or the name of the file that holds it. */
  readonly row: number | string;
  readonly text: string;
}

export interface BirthDates {
  /** For each cell: the date, or what is wrong with it. Neither for a blank. */
  readonly values: { date?: string; problem?: string }[];
  readonly questions: ImportQuestion[];
  readonly order: DateOrder | null;
}

const distinct = (readings: readonly DateReading[]): number =>
  new Set(readings.map(({ date }) => date)).size;
const inWords = (date: string): string =>
  new Date(date).toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

/** The one order that every date of the column fits, if there is just one. */
function orderShownBy(column: readonly DateReading[][]): DateOrder | null {
  const ordered = column.filter((readings) => readings[0]?.order);
  const orders = [...new Set(ordered[0]?.map(({ order }) => order!))].filter((order) =>
    ordered.every((readings) => readings.some((reading) => reading.order === order)),
  );
  return orders.length === 1 ? orders[0]! : null;
}

/** Dates with another separator may come from another source, and so say nothing of this one's order. */
const spellingOf = ({ text }: Cell): string => /\D/.exec(text)?.[0] ?? '';

function ask(
  noun: string,
  option: 'dateOrder' | 'century',
  { row, text }: Cell,
  readings: DateReading[],
): ImportQuestion {
  const choices = new Map(
    readings.map(({ date, order }) =>
      option === 'century'
        ? [`${date.slice(0, 2)}00`, inWords(date)]
        : [order!, `${inWords(date)} (${order!.replace('-', ' ')})`],
    ),
  );
  return {
    option,
    text: `Which ${noun} is "${text}" in ${typeof row === 'number' ? `row ${row}` : row}? Others like it are read the same way.`,
    choices: [...choices].map(([value, label]) => ({ value, label })),
  };
}

function whyNot(
  noun: string,
  text: string,
  all: readonly DateReading[],
  order: DateOrder | null,
  today: string,
): string {
  if (/^\d{4,5}([.,]\d+)?$/.test(text))
    return `The ${noun} "${text}" is a bare number. Give its cell a date format, or write the whole date.`;
  if (all.length === 0) return `The ${noun} "${text}" is not a day of the calendar.`;
  if (all.every(({ date }) => date > today)) return `The ${noun} "${text}" lies in the future.`;
  if (!order) return `The ${noun} "${text}" needs a year of four digits.`;
  return `The ${noun} "${text}" does not fit the order ${order.replace('-', ' ')}.`;
}

/** Reads a column. What neither the column nor the options settle becomes a question. */
export function readBirthDates(
  cells: readonly Cell[],
  options: ImportOptions,
  today: string,
  { noun, oldestYears } = OF_BIRTH,
): BirthDates {
  const oldest = String(Number(today.slice(0, 4)) - oldestYears);
  const all = cells.map(({ text }) => readDate(text));
  const possible = all.map((readings) =>
    readings.filter(({ date, hasCentury }) => date <= today && (hasCentury || date >= oldest)),
  );
  const spellings = cells.map(spellingOf);
  const orderBySpelling = new Map(
    [...new Set(spellings.filter((_, i) => possible[i]![0]?.order))].map((spelling) => [
      spelling,
      options.dateOrder ?? orderShownBy(possible.filter((_, i) => spellings[i] === spelling)),
    ]),
  );
  const questions = new Map<string, ImportQuestion>();
  const values = cells.map((cell, i) => {
    if (!cell.text) return {};
    const order = orderBySpelling.get(spellings[i]!) ?? null;
    let readings = possible[i]!.filter((reading) => !order || (reading.order ?? order) === order);
    const orders = new Set(readings.map((reading) => reading.order)).size;
    if (options.century && readings.length > 1 && orders === 1)
      readings = readings.filter(({ date }) => date.startsWith(options.century!.slice(0, 2)));
    if (readings.length === 0) return { problem: whyNot(noun, cell.text, all[i]!, order, today) };
    if (distinct(readings) === 1) return { date: readings[0]!.date };
    const option = orders > 1 ? 'dateOrder' : 'century';
    if (!questions.has(option)) questions.set(option, ask(noun, option, cell, readings));
    return { problem: `The ${noun} "${cell.text}" can be read in more than one way.` };
  });
  const [order = null, ...others] = new Set(orderBySpelling.values());
  return {
    values,
    questions: [...questions.values()],
    order: others.length === 0 ? order : null,
  };
}
