import type { TakePatient } from '@rima/contracts';
import { withoutUmlauts, wordsOf } from '@rima/identity';
import type { ServerLink } from '@rima/spool';

const MOST_QUERIES = 24;
const DATES = [
  /(?<!\d)(?<year>\d{4})([-_.]?)(?<month>\d\d)\2(?<day>\d\d)(?!\d)/g,
  /(?<!\d)(?<day>\d\d)\.(?<month>\d\d)\.(?<year>\d{4})(?!\d)/g,
];

const piecesOf = (text: string): string[] => text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
const spelling = (text: string): string => wordsOf(text).map(withoutUmlauts).join(' ');
const isLongNumber = (text: string): boolean => /(\d.*){3}/.test(text);

/** Unlike a plain number, which could be a counter, a date or a rate. */
const isCode = (text: string): boolean => /\p{L}/u.test(text) && isLongNumber(text);

function datesIn(path: string): string[] {
  return DATES.flatMap((pattern) => [...path.matchAll(pattern)])
    .map(({ groups }) => `${groups!.year}-${groups!.month}-${groups!.day}`)
    .filter((day) => !Number.isNaN(Date.parse(day)));
}

function isNamed(path: string, patient: TakePatient): boolean {
  const { familyName, givenName, birthDate, recordNumber = '' } = patient;
  const holds = (text: string, spell: (text: string) => string): boolean =>
    spell(text) !== '' &&
    path.split('/').some((part) => ` ${spell(part)} `.includes(` ${spell(text)} `));
  const hasName = (name: string): boolean => holds(name, spelling);
  const hasExactly = (text: string): boolean => holds(text, (any) => wordsOf(any).join(' '));
  if ([recordNumber, familyName].some((text) => isCode(text) && hasExactly(text))) return true;
  if (!hasName(familyName)) return false;
  if (isLongNumber(recordNumber) && hasExactly(recordNumber)) return true;
  return hasName(givenName) && datesIn(path).includes(birthDate ?? '');
}

function queriesOf(path: string): string[] {
  const runs = path.split('/').flatMap((part) => {
    const pieces = piecesOf(part);
    return [
      ...part.split(/[\s_]+/),
      ...pieces,
      ...pieces.slice(1).map((piece, i) => `${pieces[i]}-${piece}`),
    ];
  });
  return [...new Set([...datesIn(path), ...runs.filter((run) => /\d/.test(run))])];
}

/**
 * The one patient whom a recording's path names beyond doubt: by a code of letters and three or
 * more digits, by record number and family name, or by both names and the birth date.
 *
 * @returns Null for none or several, and undefined while the server cannot be asked.
 */
export async function patientNamedIn(
  path: string,
  link: Pick<ServerLink, 'findPatients'>,
): Promise<TakePatient | null | undefined> {
  const queries = queriesOf(path);
  if (queries.length > MOST_QUERIES) return null;
  const named = new Map<string, TakePatient>();
  for (const query of queries) {
    const { items, isOffline } = await link.findPatients(query.slice(0, 200));
    if (isOffline) return undefined;
    for (const patient of items) if (isNamed(path, patient)) named.set(patient.id, patient);
  }
  return named.size === 1 ? [...named.values()][0] : null;
}
