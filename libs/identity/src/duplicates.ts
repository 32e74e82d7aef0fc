import { fold, slipsOf, withoutUmlauts, wordsOf } from './spelling.js';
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

/** With what is costly to work out for every pair. */
interface Keyed extends Identity {
  readonly name: string;
  readonly record: string;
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

function wordsAlike(a: string, b: string): boolean {
  if (a === b) return true;
  if (/\d/.test(a + b) || Math.min(a.length, b.length) < 3) return false;
  const fits = (slip: string): boolean =>
    slip.length === b.length && [...slip].every((letter, i) => letter === '.' || letter === b[i]);
  return slipsOf(a).some(fits) || soundTerms(a).some((sound) => soundTerms(b).includes(sound));
}

function namesAlike(a: string, b: string): boolean {
  const forms = (name: string): string[] =>
    [fold(name), ...wordsOf(name).filter((word) => word.length > 3)]
      .filter(Boolean)
      .map(withoutUmlauts);
  return forms(a).some((word) => forms(b).some((other) => wordsAlike(word, other)));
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
  if (!a.givenName || !b.givenName) return namesAlike(a.familyName, b.familyName);
  // A family name changes with a marriage.
  if (born === otherBorn && fold(a.givenName) === fold(b.givenName)) return true;
  return namesAlike(a.familyName, b.familyName) && namesAlike(a.givenName, b.givenName);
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
