// Values from the Python package krippendorff, and scikit-learn 1.9 (cohen_kappa_score, with all labels).
import { describe, expect, it } from 'vitest';
import { krippendorffAlpha, weightedKappa } from './agreement.js';

/** Each word is an item, and each digit a score. */
const items = (text: string) => text.split(' ').map((word) => [...word].map(Number));

describe('krippendorffAlpha', () => {
  it('equals the reference where ratings are missing', () => {
    const scores = [...items('001 121 22 333 312 11 1 000 232 3'), []];
    expect(krippendorffAlpha(scores)).toBeCloseTo(0.7750123146, 9);
    expect(krippendorffAlpha(scores, false)).toBeCloseTo(0.4779005525, 9);
  });

  it('equals it where no one gave some score, and below chance', () => {
    expect(krippendorffAlpha(items('00 01 33 31 11'))).toBeCloseTo(0.7, 9);
    expect(krippendorffAlpha(items('01 10'))).toBeCloseTo(-0.5, 9);
  });

  it('is 1 for full agreement, and has no value if no two scores differ', () => {
    expect(krippendorffAlpha(items('00 22'))).toBe(1);
    for (const scores of [[], items('1 2'), items('22 222 1')])
      expect(krippendorffAlpha(scores)).toBeNull();
  });
});

describe('weightedKappa', () => {
  it('equals scikit-learn', () => {
    expect(weightedKappa(items('00 12 22 33 31 00 23'))).toBeCloseTo(0.6911764706, 9);
    expect(weightedKappa(items('00 12 22 33 31 00 23'), false)).toBeCloseTo(0.4166666667, 9);
  });

  it('keeps the distance over a score that no one gave', () => {
    expect(weightedKappa(items('00 01 33 31 11'))).toBeCloseTo(0.6478873239, 9);
  });

  it('has no value if no two scores differ', () => {
    for (const pairs of [[], items('11'), items('22 22')]) expect(weightedKappa(pairs)).toBeNull();
  });
});
