import { fold } from './spelling.js';

const LANGUAGES = ['en', 'de', 'de-AT', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'da', 'pl'];
const TIME = /[T ]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$/i;

export type DateOrder = 'day-first' | 'month-first' | 'year-first';

export interface DateReading {
  /** YYYY-MM-DD. */
  readonly date: string;
  /** Null where the spelling leaves no doubt of it. */
  readonly order: DateOrder | null;
  readonly hasCentury: boolean;
}

let monthNames: { name: string; month: number }[] | undefined;

/** Of a name or its first three letters or more, if all the languages agree. */
function monthOf(word: string): number | undefined {
  monthNames ??= LANGUAGES.flatMap((language) => {
    const format = new Intl.DateTimeFormat(language, {
      month: 'long',
      day: 'numeric',
      timeZone: 'UTC',
    });
    return Array.from({ length: 12 }, (_, i) => {
      const name = format.formatToParts(Date.UTC(2000, i)).find(({ type }) => type === 'month')!;
      return { name: fold(name.value), month: i + 1 };
    });
  }).concat(['mrz', 'maerz', 'mrt'].map((name) => ({ name, month: 3 })));
  const start = fold(word);
  const months = new Set(
    monthNames.filter(({ name }) => name.startsWith(start)).map(({ month }) => month),
  );
  return start.length >= 3 && months.size === 1 ? [...months][0] : undefined;
}

function readingsOf(
  year: string,
  month: string,
  day: string,
  order: DateOrder | null,
): DateReading[] {
  if (!/^(\d\d){1,2} \d\d? \d\d?$/.test(`${year} ${month} ${day}`)) return [];
  const hasCentury = year.length === 4;
  return (hasCentury ? [year] : [`19${year}`, `20${year}`])
    .map((full) => `${full}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`)
    .filter((date) => date >= '1850' && new Date(date).toJSON()?.startsWith(date))
    .map((date) => ({ date, order, hasCentury }));
}

/** Every day of the calendar that the text can mean. */
export function readDate(text: string): DateReading[] {
  const bare = text
    .normalize('NFKC')
    .replace(TIME, '')
    .replace(
      /(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,|[年月日]/gi,
      ' ',
    );
  if (/^\d{8}$/.test(bare)) {
    const [a, b, c, d] = bare.match(/../g) as [string, string, string, string];
    const iso = a <= '20' ? readingsOf(a + b, c, d, null) : [];
    return iso.length > 0 ? iso : readDate(`${a}.${b}.${c}${d}`);
  }
  const parts = bare.match(/\d+|[\p{L}\p{M}]+/gu) ?? [];
  if (parts.length !== 3) return [];
  const [a, b, c] = parts as [string, string, string];
  if (/\D/.test(a)) return readingsOf(c, String(monthOf(a)), b, null);
  if (/\D/.test(b)) {
    const month = String(monthOf(b));
    return a.length === 4 ? readingsOf(a, month, c, null) : readingsOf(c, month, a, null);
  }
  if (a.length === 4) return readingsOf(a, b, c, null);
  return [
    ...readingsOf(c, b, a, 'day-first'),
    ...readingsOf(c, a, b, 'month-first'),
    ...(c.length === 2 ? readingsOf(a, b, c, 'year-first') : []),
  ];
}
