import { describe, expect, it } from 'vitest';
import { trace } from './trace';

const same = (value) => value;

describe('a trace', () => {
  it('breaks where the glottis is out of view, and leaves out what lies beyond the plot', () => {
    const samples = { first: -20, step: 10, values: [9, 9, 1, 2, null, 4, 5, 9] };
    expect(trace(samples, { x: same, y: same, width: 40 })).toBe(
      'M0.0 1.0L10.0 2.0M30.0 4.0L40.0 5.0',
    );
  });

  it('keeps a single peak among 16,000 frames', () => {
    const values = Array(16_000).fill(3).with(9001, 77);
    const path = trace(
      { first: 0, step: 1, values },
      { x: (index) => index / 20, y: same, width: 800 },
    );
    expect(path.match(/L[\d.]+ 3.0V77.0/g)).toEqual(['L450.5 3.0V77.0']);
    expect(path.split('L').length).toBeLessThanOrEqual(801);
  });
});
