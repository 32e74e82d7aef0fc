import { fold, withoutUmlauts, wordsOf } from './spelling.js';
import {
  birthTerm,
  fullNameTerm,
  recordTerm,
  soundTerms,
  withoutZeros,
  type Identity,
} from './terms.js';

/** A record is compared with no more of those that share one key with it. */
const MOST_COMPARED = 100;
const MOST_WORDS = 5;

interface Word {
  readonly text: string;
  readonly sounds: readonly string[];
}

/** With what is costly to work out for every pair. */
interface Keyed extends Identity {
  readonly name: string;
  readonly record: string;
  /** Made when first needed. The whole name comes first. */
  words?: { family: Word[]; given: Word[] };
}

const swapped = (date: string): string => date.replace(/-(\d\d)-(\d\d)/, '-$2-$1');

function keyed<Person extends Identity>(person: Person): Keyed & { person: Person } {
  const { familyName, givenName, birthDate } = person;
  const record = withoutZeros(fold(person.recordNumber ?? ''));
  return { familyName, givenName, birthDate, name: fullNameTerm(person), record, person };
}

function keysOf({ name, record, birthDate }: Keyed): string[] {
  const births = birthDate ? new Set([birthDate, swapped(birthDate)]) : [];
  return [...(record ? [recordTerm(record)] : []), ...[...births].map(birthTerm), name];
}

/** A likely duplicate has one of these among its terms. */
export function duplicateKeys(identity: Identity): string[] {
  return keysOf(keyed(identity));
}

function wordsIn(name: string): Word[] {
  const forms = [fold(name), ...wordsOf(name).filter((word) => word.length > 3)];
  return [...new Set(forms.filter(Boolean).map(withoutUmlauts))]
    .slice(0, MOST_WORDS)
    .map((text) => ({ text, sounds: soundTerms(text) }));
}

function wordsOfNames(entry: Keyed): { family: Word[]; given: Word[] } {
  return (entry.words ??= { family: wordsIn(entry.familyName), given: wordsIn(entry.givenName) });
}

/** One letter dropped, added, changed or swapped with the next. */
function isOneSlipApart(a: string, b: string): boolean {
  let [start, endA, endB] = [0, a.length, b.length];
  while (start < endA && a[start] === b[start]) start++;
  while (endA > start && endB > start && a[endA - 1] === b[endB - 1])
    [endA, endB] = [endA - 1, endB - 1];
  if (endA - start <= 1 && endB - start <= 1) return true;
  return (
    endA === endB && endA - start === 2 && a[start] === b[start + 1] && a[start + 1] === b[start]
  );
}

function wordsAlike({ text: a, sounds }: Word, { text: b, sounds: others }: Word): boolean {
  if (a === b || sounds.some((sound) => others.includes(sound))) return true;
  return Math.min(a.length, b.length) >= 3 && isOneSlipApart(a, b) && !/\d/.test(a + b);
}

function namesAlike(a: readonly Word[], b: readonly Word[]): boolean {
  return a.some((word) => b.some((other) => wordsAlike(word, other)));
}

function differInOneDigit(date: string, other: string): boolean {
  let count = 0;
  for (let i = 0; i < date.length; i++) if (date[i] !== other[i]) count++;
  return count === 1;
}

function areAlike(a: Keyed, b: Keyed): boolean {
  if (a.record && a.record === b.record) return true;
  const hasSameName = a.name === b.name;
  const [born, otherBorn] = [a.birthDate, b.birthDate];
  if (!born || !otherBorn) return hasSameName;
  if (born !== otherBorn && swapped(born) !== otherBorn)
    return hasSameName && differInOneDigit(born, otherBorn);
  if (hasSameName) return true;
  const [one, other] = [wordsOfNames(a), wordsOfNames(b)];
  const [[given], [otherGiven]] = [one.given, other.given];
  if (!given || !otherGiven) return namesAlike(one.family, other.family);
  // A family name changes with a marriage.
  if (born === otherBorn && given.text === otherGiven.text) return true;
  return namesAlike(one.family, other.family) && namesAlike(one.given, other.given);
}

/** Whether two records should be looked at as perhaps one person's. Twins are not. */
export function isLikelySame(a: Identity, b: Identity): boolean {
  return areAlike(keyed(a), keyed(b));
}

/** Finds likely duplicates among many records, without comparing each with each. */
export class Register<Person extends Identity> {
  private readonly byKey = new Map<string, (Keyed & { person: Person })[]>();

  add(person: Person): void {
    const entry = keyed(person);
    for (const key of keysOf(entry)) {
      if (!this.byKey.get(key)?.push(entry)) this.byKey.set(key, [entry]);
    }
  }

  findLike(identity: Identity): Person | undefined {
    const sought = keyed(identity);
    return keysOf(sought)
      .flatMap((key) => this.byKey.get(key)?.slice(-MOST_COMPARED) ?? [])
      .find((entry) => areAlike(sought, entry))?.person;
  }
}
