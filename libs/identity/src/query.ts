import { readDate } from './dates.js';
import { fold, slipsOf, withoutUmlauts, wordsOf } from './spelling.js';
import {
  birthTerm,
  LONGEST_WORD,
  recordTerm,
  soundTerms,
  withoutZeros,
  yearTerm,
} from './terms.js';

const MOST_WORDS = 8;
const LEAST_FOR_SLIP = 3;
const LEAST_FOR_SLIP_IN_START = 6;
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];

/** What one word of a query may match. In a pattern, a dot is any letter, and a space ends the term. */
type Patterns = readonly string[];

export interface Stage {
  readonly match: 'exact' | 'start' | 'similar';
  /** A patient must match each. The first is likely to be the rarest. */
  readonly words: readonly Patterns[];
  readonly isLastResort: boolean;
}

interface Word {
  /** Terms that match whole or by their start. */
  readonly terms: readonly string[];
  /** Spellings of a name, in which a slip is forgiven. A number gets none: it would be another patient's. */
  readonly names: readonly string[];
  /** A record number without its leading zeros, if it has any. */
  readonly unpadded?: string;
  readonly rarity: number;
}

const birthTerms = (text: string): string[] => readDate(text).map(({ date }) => birthTerm(date));

/** As in "31.1.", "1/31/19" or "1980-0", which are still being typed. */
function unfinishedDate(token: string): string[] {
  if (/^(19|20)\d\d-(\d|\d\d-?|\d\d-\d)$/.test(token)) {
    const days = Array.from(
      { length: 366 },
      (_, i) => new Date(Date.UTC(+token.slice(0, 4), 0, i + 1)),
    );
    return days
      .map((day) => day.toISOString().slice(0, 10))
      .filter((date) => date.startsWith(token))
      .map(birthTerm);
  }
  const [, a, b, year = ''] = /^(\d\d?)[./-](\d\d?)(?:[./-](\d{0,3}))?$/.exec(token) ?? [];
  if (!a || !b) return [];
  const [first, second] = [a.padStart(2, '0'), b.padStart(2, '0')];
  return [birthTerm(`${year}-${second}-${first}`), birthTerm(`${year}-${first}-${second}`)];
}

function numberWord(token: string): Word {
  const folded = fold(token).slice(0, LONGEST_WORD);
  const year = /^(18|19|20)\d\d-?$/.test(token) ? [yearTerm(folded)] : [];
  const terms = [
    folded,
    recordTerm(folded),
    ...year,
    ...birthTerms(token),
    ...unfinishedDate(token),
  ];
  const unpadded = withoutZeros(folded) === folded ? undefined : recordTerm(withoutZeros(folded));
  return { terms, names: [], unpadded, rarity: year.length > 0 ? 3 : 2 * folded.length };
}

function nameWord(word: string): Word {
  const short = word.slice(0, LONGEST_WORD);
  const names = [...new Set([short, withoutUmlauts(short)])];
  return { terms: [...names, recordTerm(short)], names, rarity: short.length };
}

/** A date that is spread over the tokens from `start` on, as in "3rd of May 1980". */
function dateAt(tokens: readonly string[], start: number): { word: Word; length: number } | null {
  const read = (from: number, length: number): string[] =>
    from + length > tokens.length ? [] : birthTerms(tokens.slice(from, from + length).join(' '));
  const length = [3, 4, 5].find((count) => read(start, count).length > 0);
  // In "Jan 13 12 1980", Jan is a name.
  if (!length || (/^\d{4}$/.test(tokens[start + 3] ?? '') && read(start + 1, 3).length > 0))
    return null;
  const asRecord = recordTerm(fold(tokens.slice(start, start + length).join('')));
  return { word: { terms: [...read(start, length), asRecord], names: [], rarity: 100 }, length };
}

function wordsOfQuery(query: string): Word[] {
  const tokens = query
    .normalize('NFKC')
    .split(/[\s,;]+/)
    .filter(fold);
  const words: Word[] = [];
  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i]!;
    const date = dateAt(tokens, i);
    if (date) {
      words.push(date.word);
      i += date.length - 1;
    } else if (/\d/.test(token)) words.push(numberWord(token));
    else words.push(...wordsOf(token.replace(/['’`´]/g, '')).map(nameWord));
  }
  return words.sort((a, b) => b.rarity - a.rarity).slice(0, MOST_WORDS);
}

const whole = (term: string): string => `${term} `;

function withSlips({ terms, names, unpadded }: Word): Patterns {
  const slips = names
    .filter(({ length }) => length >= LEAST_FOR_SLIP)
    .flatMap((name) =>
      name.length < LEAST_FOR_SLIP_IN_START ? slipsOf(name).map(whole) : slipsOf(name),
    );
  return [...terms, ...slips, ...(unpadded ? [whole(unpadded)] : [])];
}

/** Ways to match a query, from the strictest to the loosest. None if it has no letter or digit. */
export function searchStages(query: string): Stage[] {
  const words = wordsOfQuery(query);
  const stage = (
    match: Stage['match'],
    patterns: (word: Word) => Patterns,
    isLastResort = false,
  ): Stage => ({
    match,
    words: words.map((word) => [...new Set(patterns(word))]),
    isLastResort,
  });
  if (words.length === 0) return [];
  const strict = [
    stage('exact', ({ terms }) => terms.map(whole)),
    stage('start', ({ terms }) => terms),
  ];
  if (words.every(({ names, unpadded }) => names.length === 0 && !unpadded)) return strict;
  const sounds = (word: Word): Patterns => [
    ...withSlips(word),
    ...word.names.flatMap(soundTerms).map(whole),
  ];
  return [...strict, stage('similar', withSlips), stage('similar', sounds, true)];
}

/** The ranges of terms, in byte order and with both ends, that the patterns stand for. */
export function termRanges(patterns: Patterns): { from: string[]; to: string[] } {
  const spelt = patterns.flatMap((pattern) =>
    pattern.includes('.') ? LETTERS.map((letter) => pattern.replace('.', letter)) : pattern,
  );
  // In order, a range that lies within another comes right after it.
  const outer: string[] = [];
  for (const text of spelt.sort())
    if (outer.length === 0 || !text.startsWith(outer.at(-1)!)) outer.push(text);
  return {
    from: outer.map((text) => text.trimEnd()),
    to: outer.map((text) => (text.endsWith(' ') ? text : `${text}~`)),
  };
}
