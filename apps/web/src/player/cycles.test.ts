import { describe, expect, it } from 'vitest';
import { cycleFrames, phaseAt, samePhase, stepCycle } from './cycles';

const regular = (first, period, count) =>
  Array.from({ length: count }, (_, i) => [first + i * period, period]);
const recording = (cycles, steadyFrames = null) => ({
  cycles,
  steadyFrames,
  firstFrame: 0,
  frames: 1000,
});

describe('cycles', () => {
  const cycles = [...regular(10, 20.4, 10), ...regular(500, 10, 3)];

  it('steps without drifting in phase, and across a gap', () => {
    let index = 15;
    for (let step = 0; step < 9; step++) index = stepCycle(cycles, index, 1);
    expect(index).toBeCloseTo(15 + 9 * 20.4, 9);
    expect(phaseAt(cycles, 300)).toBeUndefined();
    expect([1, -1].map((by) => stepCycle(cycles, 300, by))).toEqual([500, 10 + 9 * 20.4]);
    expect(stepCycle(cycles, 15, -1)).toBe(15);
  });

  it('loops the frames of one cycle', () => {
    expect(cycleFrames(cycles, 35)).toEqual({ start: 31, end: 51 });
    expect(cycleFrames(cycles, 300)).toEqual({ start: 500, end: 510 });
    expect(cycleFrames([], 3)).toBeUndefined();
  });

  it('finds the same phase at another pitch, from the start of each measured stretch', () => {
    const [slow, quick] = [
      recording(regular(0, 40, 20)),
      recording(regular(3, 12, 20), { start: 50, end: 200 }),
    ];
    expect([0, 10, 20, 70].map((index) => samePhase(slow, quick, index))).toEqual([51, 54, 57, 72]);
    expect(samePhase(slow, quick, 16 * 40)).toBe(3);
    expect(samePhase(slow, recording([]), 5)).toBeUndefined();
  });
});
