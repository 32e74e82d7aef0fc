import { seededRandom } from '@rima/signal';
import { expect, it } from 'vitest';
import { referenceRange } from './reference.js';

// From NumPy 2.4: quantile(sin(arange(n)), method='weibull').
it.each([
  [5, 50, -0.3784012477, 0.1411200081, 0.8753842058],
  [9, 50, -0.5181089968, 0.1411200081, 0.8753842058],
  [10, 80, -0.9387120967, 0.2766192467, 0.9813521646],
  [39, 80, -0.9613974919, 0, 0.9563759284],
  [40, 95, -0.9997849227, 0.07056000403, 0.9996792475],
  [120, 95, -0.9990738797, -0.004425654645, 0.9947779378],
])('gives %i values the middle %i percent', (n, percent, ...limits) => {
  const [low, median, high] = limits.map((limit) => expect.closeTo(limit, 9));
  const values = Array.from({ length: n }, (_, i) => Math.sin(i));
  expect(referenceRange(values)).toEqual({ percent, low, median, high });
});

it('gives fewer than five no range', () => {
  for (const values of [[], [1], [1, 2, 3, 4]]) expect(referenceRange(values)).toBeNull();
});

it.each([
  [5, 0.5],
  [10, 0.8],
  [40, 0.95],
])('from %i patients, holds the stated share of new ones', (n, share) => {
  const random = seededRandom(n);
  let held = 0;
  for (let cohort = 0; cohort < 4000; cohort++) {
    // Of uniform values, a range holds as much as it is wide.
    const { low, high } = referenceRange(Array.from({ length: n }, () => random.uniform()));
    held += (high - low) / 4000;
  }
  expect(Math.abs(held - share)).toBeLessThan(0.01);
});
