import { DIAGNOSES, type PatientSearch } from '@rima/contracts';
import { pick, type Person } from './people.js';

export type Search = Partial<PatientSearch>;
type Maker = (person: Person, uniform: () => number, studyId: string) => Search;

const typedSoFar = (text: string, uniform: () => number): string =>
  text.slice(0, 1 + Math.floor(uniform() * text.length));

function withSlip(name: string, uniform: () => number): string {
  const at = Math.floor(uniform() * (name.length - 1));
  const [a, b] = [name[at]!, name[at + 1]!];
  return name.slice(0, at) + pick([b + a, a, `${a}x`, a + a + b], uniform) + name.slice(at + 2);
}

function spellDate(date: string, uniform: () => number): string {
  const [year, month, day] = date.split('-');
  const inWords = new Date(date).toLocaleDateString('en-GB', {
    dateStyle: 'long',
    timeZone: 'UTC',
  });
  return pick(
    [date, `${day}.${month}.${year}`, `${month}/${day}/${year!.slice(2)}`, inWords],
    uniform,
  );
}

function filter(uniform: () => number, studyId: string): Search {
  const daysAgo = (days: number): string =>
    new Date(Date.now() - days * 86_400_000).toJSON().slice(0, 10);
  const days = uniform() * 3600;
  const diagnosis = pick(Object.keys(DIAGNOSES), uniform) as Search['diagnosis'];
  const month = { visitFrom: daysAgo(days + 30), visitTo: daysAgo(days) };
  return pick([{ diagnosis }, { studyId }, month, { diagnosis, ...month }], uniform);
}

/** Searches for a patient who exists. A kind that `isWhole` must find them. */
export const KINDS: Record<string, { make: Maker; isWhole?: boolean }> = {
  'start of a family name': { make: (p, u) => ({ query: typedSoFar(p.familyName, u) }) },
  'family name, start of given': {
    make: (p, u) => ({ query: `${p.familyName} ${typedSoFar(p.givenName, u)}` }),
  },
  'given name, start of family': {
    make: (p, u) => ({ query: `${p.givenName} ${typedSoFar(p.familyName, u)}` }),
  },
  'name with a typo': {
    make: (p, u) => ({ query: `${withSlip(p.familyName, u)} ${p.givenName}` }),
  },
  'birth date': { make: (p, u) => ({ query: spellDate(p.birthDate, u) }), isWhole: true },
  'name and birth date': {
    make: (p, u) => ({ query: `${p.familyName} ${spellDate(p.birthDate, u)}` }),
    isWhole: true,
  },
  'start of a record number': { make: (p, u) => ({ query: typedSoFar(p.recordNumber, u) }) },
  'filter and start of a name': {
    make: (p, u, studyId) => ({ query: typedSoFar(p.familyName, u), ...filter(u, studyId) }),
  },
  'filter alone': { make: (_, u, studyId) => filter(u, studyId) },
};
