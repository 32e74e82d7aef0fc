import { expect, it } from 'vitest';
import { release } from './release.js';

it('empties an array that owns its memory, and spares one that shares it', () => {
  const whole = Uint8Array.of(1, 2, 3);
  release(whole.subarray(1));
  expect([...whole]).toEqual([1, 2, 3]);
  release(whole);
  expect(whole.buffer.byteLength).toBe(0);
  expect(() => release(whole)).not.toThrow();
});
