// Stored terms follow from this file. After a change to them, a migration must set Patient.terms to null.
import { doubleMetaphone } from 'double-metaphone';
import { fold, withoutUmlauts, wordsOf } from './spelling.js';

/** An index entry has a limit, and a longer start tells no two people apart. */
export const LONGEST_WORD = 40;

const UNSPACED = /[\p{Script=Han}\p{Script=Hangul}\p{Script=Hiragana}\p{Script=Katakana}]/u;

export interface Identity {
  readonly familyName: string;
  readonly givenName: string;
  /** YYYY-MM-DD. */
  readonly birthDate?: string | null;
  readonly recordNumber?: string | null;
}

export const recordTerm = (folded: string): string => `#${folded.slice(0, LONGEST_WORD)}`;
export const yearTerm = (year: string): string => `@y${year}`;

/** Month and day come first, so that a date whose year is not typed yet is a start of it. */
export function birthTerm(date: string): string {
  const [year, month, day] = date.split('-');
  return `@${month}${day}${year}`;
}

export function soundTerms(word: string): string[] {
  const codes = word.length < 3 || /\d/.test(word) ? [] : doubleMetaphone(word);
  return codes.filter((code) => code.length > 1).map((code) => `~${code}`);
}

/** The same for a name in any order and with any accents. */
export function fullNameTerm({ familyName, givenName }: Identity): string {
  const words = wordsOf(`${familyName} ${givenName}`.replace(/['’]/g, '')).map(withoutUmlauts);
  return `=${words
    .sort()
    .join('')
    .slice(0, 2 * LONGEST_WORD)}`;
}

/** Spreadsheets drop leading zeros. */
export const withoutZeros = (folded: string): string => folded.replace(/(?<!\d)0+(?=\d)/g, '');

function nameTerms(name: string): string[] {
  const words = [...wordsOf(name), ...name.split(/[\s-]+/).map(fold), fold(name)]
    .filter(Boolean)
    .map((word) => word.slice(0, LONGEST_WORD));
  return words.flatMap((word) => [word, withoutUmlauts(word), ...soundTerms(word)]);
}

function recordTerms(recordNumber: string): string[] {
  const whole = fold(recordNumber);
  const parts = [whole, ...wordsOf(recordNumber), ...(whole.match(/\d+/g) ?? [])].filter(Boolean);
  return parts.flatMap((part) => [part, withoutZeros(part)]).map(recordTerm);
}

/** All by which a patient is found, between spaces. A merged patient has several records. */
export function termsOf(records: readonly Identity[]): string {
  const terms = records.flatMap((record) => {
    const { familyName, givenName, birthDate, recordNumber } = record;
    return [
      ...nameTerms(familyName),
      ...nameTerms(givenName),
      // In these scripts a whole name is written as one word.
      ...(UNSPACED.test(familyName) ? nameTerms(familyName + givenName) : []),
      fullNameTerm(record),
      ...(birthDate ? [birthTerm(birthDate), yearTerm(birthDate.slice(0, 4))] : []),
      ...recordTerms(recordNumber ?? ''),
    ];
  });
  return ` ${[...new Set(terms)].join(' ')} `;
}
