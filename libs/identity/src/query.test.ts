import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { searchStages, termRanges } from './query.js';
import { termsOf } from './terms.js';

/** The first stage in which every word has a term within its ranges. */
function matchOf(query, patient) {
  const terms = termsOf([{ givenName: '', ...patient }])
    .trim()
    .split(' ');
  const isFound = (patterns) => {
    const { from, to } = termRanges(patterns);
    return terms.some((term) => from.some((low, i) => low <= term && term <= to[i]));
  };
  return searchStages(query).find(({ words }) => words.every(isFound))?.match;
}

const ANNA = {
  familyName: 'Müller-Testfall',
  givenName: 'Anna Maria',
  birthDate: '1980-02-13',
  recordNumber: 'AB-00471',
};

describe('a query', () => {
  it.each([
    ...['Müller', 'mueller', 'MULLER', 'Mu\u0308ller', 'anna müller', 'Testfall, Maria'],
    ...['13.2.1980', '2/13/80', '1980-02-13', '13 Feb 1980', '13th of February 1980', '13021980'],
    ...['müller 1980', 'AB-00471', 'ab00471', 'ab 471', 'Anna 13. Februar 1980'],
  ])('matches "%s" exactly', (query) => expect(matchOf(query, ANNA)).toBe('exact'));

  it.each(['Mülelr', 'Müler', 'Nüller', 'Tesstfall', 'Tsetfal', 'Anan Müller', '000471'])(
    'forgives "%s"',
    (query) => expect(matchOf(query, ANNA)).toBe('similar'),
  );

  it.each(['Berta Müller', '14.2.1980', 'müller 1981', 'AB-00472', '472', '%', '_', '.*', 'M%r'])(
    'does not match "%s"',
    (query) => expect(matchOf(query, ANNA)).toBeUndefined(),
  );

  it.each([
    ['Mueller-Testfall, Anna', 1],
    ['anna maria müller', 1],
    ['AB-00471', 1],
    ['13.02.1980', 5],
    ['2/13/1980', 4],
    ['13-2-1980', 4],
    ['1980-02-13', 4],
  ])('matches at every key of "%s" from key %i', (query, from) => {
    for (let length = from; length <= query.length; length++)
      expect(matchOf(query.slice(0, length), ANNA), query.slice(0, length)).toBeDefined();
  });

  it.each([
    ['Strauß', '', 'strauss'],
    ['Åberg', '', 'aaberg'],
    ['Sørensen', '', 'soerensen'],
    ['Łęcki', '', 'lecki'],
    ['Yılmaz', 'İpek', 'ipek YILMAZ'],
    ['Nguyễn', '', 'nguyen'],
    ["O'Neil", '', 'O’Neil'],
    ["O'Neil", '', 'oneil'],
    ['van der Test', '', 'vandertest'],
    ['Иванов', '', 'ИВАНОВ'],
    ['Иванов', '', 'ivanov'],
    ['Παπαδόπουλος', '', 'ΠΑΠΑΔΟΠΟΥΛΟΣ'],
    ['محمد', '', 'محمد'],
    ['王', '小明', '王小明'],
    ['김', '민준', '김민준'],
  ])('finds %s %s by "%s"', (familyName, givenName, query) =>
    expect(matchOf(query, { familyName, givenName })).toBe('exact'),
  );

  it('takes a name that is also a month for a name', () => {
    const jan = { familyName: 'Test', givenName: 'Jan', birthDate: '1980-12-13' };
    expect(matchOf('Jan 13 12 1980', jan)).toBe('exact');
  });

  it('makes patterns that are safe in a regular expression, from any text', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), fc.string(), (a, b) => {
        for (const pattern of searchStages(a + b).flatMap(({ words }) => words.flat()))
          expect(pattern).toMatch(/^[#@~]?[a-zA-Z0-9.]+ ?$/);
      }),
      { seed: 1 },
    );
  });
});
