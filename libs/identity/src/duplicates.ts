import { fold, slipsOf, withoutUmlauts, wordsOf } from './spelling.js';
import {
  birthTerm,
  fullNameTerm,
  recordTerm,
  soundTerms,
  withoutZeros,
  type Identity,
} from './terms.js';

const swapped = (date: string): string => date.replace(/-(\d\d)-(\d\d)/, '-$2-$1');
const recordKey = ({ recordNumber }: Identity): string => withoutZeros(fold(recordNumber ?? ''));

/** A likely duplicate has one of these among its terms. */
export function duplicateKeys(identity: Identity): string[] {
  const { birthDate } = identity;
  const record = recordKey(identity);
  return [
    fullNameTerm(identity),
    ...(record ? [recordTerm(record)] : []),
    ...(birthDate ? [birthTerm(birthDate), birthTerm(swapped(birthDate))] : []),
  ];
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

/** Whether two records should be looked at as perhaps one person's. Twins are not. */
export function isLikelySame(a: Identity, b: Identity): boolean {
  if (recordKey(a) && recordKey(a) === recordKey(b)) return true;
  const hasSameName = fullNameTerm(a) === fullNameTerm(b);
  const [born, otherBorn] = [a.birthDate, b.birthDate];
  if (!born || !otherBorn) return hasSameName;
  if (born !== otherBorn && swapped(born) !== otherBorn)
    return hasSameName && [...born].filter((digit, i) => digit !== otherBorn[i]).length === 1;
  if (hasSameName) return true;
  if (!a.givenName || !b.givenName) return namesAlike(a.familyName, b.familyName);
  // A family name changes with a marriage.
  if (born === otherBorn && fold(a.givenName) === fold(b.givenName)) return true;
  return namesAlike(a.familyName, b.familyName) && namesAlike(a.givenName, b.givenName);
}
