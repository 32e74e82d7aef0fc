import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readDate } from './dates.js';

const meanings = (text) => [...new Set(readDate(text).map(({ date }) => date))].sort();

describe('readDate', () => {
  it.each([
    '1980-03-21',
    '1980/3/21',
    '19800321',
    '21031980',
    '21.03.1980',
    '21. 3. 1980',
    '3/21/1980',
    '21-Mar-1980',
    'March 21st, 1980',
    'Friday, 21 March 1980',
    '21. März 1980',
    '21 mars 1980',
    '21 de marzo de 1980',
    '1980年3月21日',
    '1980-03-21T00:00:00Z',
    '3/21/1980 12:00:00 AM',
  ])('reads %s', (text) => expect(meanings(text)).toEqual(['1980-03-21']));

  it('gives every reading of an ambiguous date', () => {
    expect(meanings('02/03/1980')).toEqual(['1980-02-03', '1980-03-02']);
    expect(meanings('21.03.80')).toEqual(['1980-03-21', '2080-03-21']);
    expect(meanings('01/02/03')).toEqual(
      ['19', '20'].flatMap((c) => [`${c}01-02-03`, `${c}03-01-02`, `${c}03-02-01`]),
    );
  });

  it.each(['29.02.1900', '31.04.1980', '1980-13-01', '1980', '03/1980', '3 jui 1980', '29301', ''])(
    'finds no day in "%s"',
    (text) => expect(readDate(text)).toEqual([]),
  );

  it("has the true day among the readings of Intl's spellings", () => {
    const days = fc.date({ min: new Date('1900'), max: new Date('2030'), noInvalidDate: true });
    const locales = fc.constantFrom('en-US', 'en-GB', 'de', 'fr', 'es', 'it', 'nl', 'pl', 'ja');
    const styles = fc.constantFrom('short', 'medium', 'long');
    fc.assert(
      fc.property(days, locales, styles, (day, locale, dateStyle) => {
        const text = day.toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' });
        expect(meanings(text), text).toContain(day.toISOString().slice(0, 10));
      }),
      { seed: 1, numRuns: 400 },
    );
  });
});
