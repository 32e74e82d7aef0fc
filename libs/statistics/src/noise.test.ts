import { seededRandom } from '@rima/signal';
import { expect, it } from 'vitest';
import { noiseLimit, repeatability } from './noise.js';

it('equals the residual SD and the intervals of a linear model on the session', () => {
  // From statsmodels 0.15: ols('y ~ session'), its mse_resid and half of conf_int().
  const noise = repeatability([[1.2, 1.5, 1.1], [2, 2.6], [0.7], []]);
  expect(noise).toEqual({ sd: expect.closeTo(0.298142397, 9), degrees: 3 });
  expect(noiseLimit(noise, 3, 2)).toBeCloseTo(0.8661521758, 6);
  expect(noiseLimit(noise, 3, 1)).toBeCloseTo(1.0956054703, 6);
});

it('knows no noise without takes that differ', () => {
  for (const sessions of [[], [[1], [2]], [[0, 0]], [[0.1, 0.1, 0.1], [3]]])
    expect(repeatability(sessions)).toBeNull();
});

it('calls one unchanged voice in twenty changed', () => {
  const random = seededRandom(1);
  const alarms = Array.from({ length: 4000 }, () => {
    const [a, b, c] = [random.normal(), random.normal(), random.normal()];
    return Math.abs((a + b) / 2 - c) > noiseLimit(repeatability([[a, b], [c]]), 2, 1);
  });
  expect(Math.abs(alarms.filter(Boolean).length / 4000 - 0.05)).toBeLessThan(0.01);
});
