// Values from SciPy 1.17 (ttest_1samp, ttest_ind with equal_var=False) and statsmodels 0.15 (anova_oneway, unequal).
import { describe, expect, it } from 'vitest';
import { differenceOfMeans, meanOf, welchAnova } from './means.js';

const A = [1.2, 0.8, 1.9, 1.4, 0.6, 1.1];
const B = [2.9, 0.4, 3.8, 2.2];
const C = [1.0, 1.7, 1.3];
const MANY = Array.from({ length: 5000 }, (_, i) => Math.sin(i) + 0.03);
const NO_INTERVAL = { low: null, high: null, p: null };

function expectEstimate(estimate, [value, low, high, p]) {
  expect(estimate.value).toBeCloseTo(value, 8);
  expect(estimate.low).toBeCloseTo(low, 5);
  expect(estimate.high).toBeCloseTo(high, 5);
  expect(estimate.p / p).toBeCloseTo(1, 5);
}

describe('meanOf', () => {
  it.each([
    ['six values', A, [1.166666667, 0.6849920938, 1.64834124, 0.001563376246]],
    ['two', [3, 4], [3.5, -2.853102368, 9.853102368, 0.0903344706]],
    ['a mean of zero', [-1, 1], [0, -12.70620474, 12.70620474, 1]],
    [
      'a tiny p',
      [200.1, 200.2, 199.9, 200, 200.4],
      [200.12, 199.8811612, 200.3588388, 2.04857646e-13],
    ],
    ['5,000', MANY, [0.03025353355, 0.01064890905, 0.04985815806, 0.002496362099]],
  ])('equals SciPy for %s', (_, values, truth) => expectEstimate(meanOf(values), truth));

  it('gives no interval without spread', () => {
    expect(meanOf([])).toBeNull();
    expect(meanOf([2])).toEqual({ n: 1, value: 2, sd: null, ...NO_INTERVAL });
    expect(meanOf([0, 0])).toEqual({ n: 2, value: 0, sd: 0, ...NO_INTERVAL });
    expect(meanOf([0.1, 0.1, 0.1])).toMatchObject(NO_INTERVAL);
  });
});

describe('differenceOfMeans', () => {
  it.each([
    ['unequal groups', A, B, [1.158333333, -1.057196524, 3.373863191, 0.2066617553]],
    ['two each', [1, 2], [4, 9], [5, -22.24660737, 32.24660737, 0.2856363232]],
    [
      'one group without spread',
      [2, 2, 2],
      C,
      [-0.6666666667, -1.53906716, 0.2057338268, 0.08136957565],
    ],
    ['5,000 against six', MANY, A, [1.136413133, 0.654874865, 1.617951401, 0.001735788296]],
  ])('equals SciPy for %s', (_, a, b, truth) => expectEstimate(differenceOfMeans(a, b), truth));

  it('gives no interval for a group of one, or if neither has spread', () => {
    expect(differenceOfMeans([], A)).toBeNull();
    expect(differenceOfMeans(A, [])).toBeNull();
    expect(differenceOfMeans([1], [2, 4])).toEqual({ value: 2, ...NO_INTERVAL });
    expect(differenceOfMeans([1, 1], [2, 2])).toEqual({ value: 1, ...NO_INTERVAL });
  });
});

describe('welchAnova', () => {
  it('equals statsmodels', () => {
    expect(welchAnova([A, B, C])).toBeCloseTo(0.3921602932, 6);
    expect(welchAnova([A, B])).toBeCloseTo(0.2066617553, 6);
    expect(
      welchAnova([
        [1, 2],
        [4, 9],
        [3, 5],
        [0, 7],
      ]),
    ).toBeCloseTo(0.4093213282, 6);
  });

  it('needs two groups, each with spread', () => {
    for (const groups of [[], [A], [A, []], [A, B, [1]], [A, [2, 2]]])
      expect(welchAnova(groups)).toBeNull();
  });
});
