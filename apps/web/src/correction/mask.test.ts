import { describe, expect, it } from 'vitest';
import { Mask, runsPath } from './mask';

const area = (mask) => mask.runs().reduce((sum, length, index) => sum + (index % 2) * length, 0);

describe('a painted mask', () => {
  it('starts as the outline, with its holes', () => {
    expect(Mask.within({ width: 5, height: 4 }, [[1, 1, 4, 1, 4, 3, 1, 3]]).runs()).toEqual([
      6, 3, 2, 3,
    ]);
    expect(
      area(
        Mask.within({ width: 20, height: 20 }, [
          [0, 0, 10, 0, 10, 10, 0, 10],
          [2, 2, 5, 2, 5, 5, 2, 5],
        ]),
      ),
    ).toBe(91);
  });

  it("gains a stroke's area, and loses it again", () => {
    const mask = new Mask({ width: 200, height: 200 });
    mask.stroke({ x: 50, y: 50 }, { x: 110, y: 130 }, 10, 1);
    expect(area(mask) / (100 * 20 + Math.PI * 100)).toBeCloseTo(1, 1.5);
    mask.stroke({ x: 50, y: 50 }, { x: 110, y: 130 }, 10, 0);
    expect(mask.runs()).toEqual([]);
  });

  it("does not wrap at the frame's edge, and keeps runs that reach its corners", () => {
    const mask = new Mask({ width: 4, height: 3 });
    mask.stroke({ x: 0, y: 1.5 }, { x: 0, y: 1.5 }, 0.9, 1);
    expect(mask.runs()).toEqual([4, 1]);
    expect(new Mask({ width: 4, height: 3 }, [0, 2, 7, 3]).runs()).toEqual([0, 2, 7, 3]);
    expect(runsPath([3, 2], 4)).toBe('M3 0h1v1h-1zM0 1h1v1h-1z');
  });
});
