import { describe, expect, it } from 'vitest';
import { duplicateKeys, isLikelySame, Register } from './duplicates.js';
import { termsOf } from './terms.js';

function person(text) {
  const [familyName, givenName = '', birthDate, recordNumber] = text.split('|');
  return { familyName, givenName, birthDate, recordNumber };
}

const KNOWN = person('Müller|Anna|1980-02-03|00123');
const register = new Register();
register.add(KNOWN);

describe('likely duplicates', () => {
  it.each([
    ['another spelling of the umlaut', 'MUELLER|anna|1980-02-03'],
    ['the names swapped', 'Anna|Muller|1980-02-03'],
    ['a slip in the name', 'Müler|Ana|1980-02-03'],
    ['swapped letters', 'Mülelr|Anan|1980-02-03'],
    ['a wrong and an added letter', 'Nüller|Annka|1980-02-03'],
    ['a double name', 'Müller-Test|Anna Maria|1980-02-03'],
    ['a married name', 'Test|Anna|1980-02-03'],
    ['day and month swapped', 'Müller|Anna|1980-03-02'],
    ['a wrong digit in the date', 'Müller|Anna|1981-02-03'],
    ['no birth date', 'Müller|Anna'],
    ['no given name', 'Müller||1980-02-03'],
    ['the number without its zeros', 'Test|Other||123'],
  ])('include %s', (_, text) => {
    const other = person(text);
    expect([isLikelySame(KNOWN, other), isLikelySame(other, KNOWN)]).toEqual([true, true]);
    expect(register.findLike(other)).toBe(KNOWN);
    expect(duplicateKeys(other).some((key) => termsOf([KNOWN]).includes(` ${key} `))).toBe(true);
  });

  it.each([
    ['a twin', 'Müller|Berta|1980-02-03|00124'],
    ['two slips', 'Nüllet|Annka|1980-02-03'],
    ['a namesake', 'Müller|Anna|1954-11-20'],
    ['a stranger of the same day', 'Test|Other|1980-02-03'],
    ['a relative', 'Müller|Berta'],
  ])('leave out %s', (_, text) => {
    expect(isLikelySame(KNOWN, person(text))).toBe(false);
    expect(register.findLike(person(text))).toBeUndefined();
  });

  it('tell numbered pseudonyms apart', () => {
    expect(isLikelySame(person('P-001||1980-02-03'), person('P-002||1980-02-03'))).toBe(false);
  });
});
