import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { describeError } from './describe-error.js';

function thrownBy(act) {
  try {
    act();
  } catch (error) {
    return error;
  }
}

describe('describeError', () => {
  it.each([
    ['a file', () => readFileSync('/absent/Testname.avi'), 'ENOENT'],
    ['JSON', () => JSON.parse('{"name": Testname\n    at Testname}'), 'SyntaxError'],
    ['an address', () => new URL('Testname'), 'ERR_INVALID_URL'],
    ['a property', () => undefined['Testname'], 'Cannot read properties'],
  ])('leaves out the name in %s, and keeps the cause and the place', (_, act, cause) => {
    const described = JSON.stringify(describeError(thrownBy(act)));
    expect(described).not.toContain('Testname');
    expect(described).toContain(cause);
    expect(described).toContain('describe-error.test.ts');
  });
});
