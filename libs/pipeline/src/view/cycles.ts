import type { Curve, View } from '@rima/contracts';
import { measureWaveform } from '@rima/glottis';
import { mean, standardDeviation } from '@rima/signal';
import type { WaveformPart } from '../vibration.js';
import { listed, rounded } from './numbers.js';

type Cycle = View['cycles'][number];

const PHASE_STEPS = 64;
/** A search beside the measured cycles takes in this many of them, so that it finds even a single one. */
const OVERLAP_CYCLES = 8;

const measuredCycles = ({ cycles, firstFrame }: WaveformPart): Cycle[] =>
  cycles.map(({ openingFrame, periodFrames }) => [openingFrame - firstFrame, periodFrames]);

/** The cycles whose middles lie between two indices. */
function cyclesBetween(
  areaPx: ArrayLike<number>,
  from: number,
  to: number,
  overlap: number,
): Cycle[] {
  const steady = {
    start: Math.max(0, Math.floor(from - overlap)),
    end: Math.min(areaPx.length, Math.ceil(to + overlap)),
  };
  return measureWaveform({ areaPx }, { fps: null, steady })
    .cycles.map(({ openingFrame, periodFrames }): Cycle => [openingFrame, periodFrames])
    .filter(([start, period]) => start + period / 2 > from && start + period / 2 < to);
}

/** The measured cycles as they are, and those before and after them. */
export function allCycles(waveform: WaveformPart): Cycle[] {
  const { areaPx } = waveform;
  const measured = measuredCycles(waveform);
  const beside = (from: number, to: number, [, period]: Cycle): Cycle[] =>
    to - from < period ? [] : cyclesBetween(areaPx, from, to, OVERLAP_CYCLES * period);
  const [first, last] = [measured[0], measured.at(-1)];
  const cycles =
    first && last
      ? [
          ...beside(0, first[0], first),
          ...measured,
          ...beside(last[0] + last[1], areaPx.length, last),
        ]
      : cyclesBetween(areaPx, 0, areaPx.length, 0);
  return cycles.map(([start, period]) => [rounded(start, 2), rounded(period, 2)]);
}

/** A Catmull-Rom spline: straight lines would cut the peak off a cycle of few frames. */
function areaAt(values: ArrayLike<number>, position: number): number {
  const i = Math.floor(position);
  const t = position - i;
  const [a, b, c, d] = [values[i - 1]!, values[i]!, values[i + 1]!, values[i + 2]!];
  const bend = 2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a);
  return Math.max(0, b + (t / 2) * (c - a + t * bend));
}

export function meanCycle(waveform: WaveformPart): View['meanCycle'] {
  const { areaPx, leftPx, rightPx } = waveform;
  const cycles = measuredCycles(waveform);
  if (cycles.length === 0) return null;
  const curve = (values: ArrayLike<number>, summary: (areas: number[]) => number): Curve => {
    const summaries = Array.from({ length: PHASE_STEPS + 1 }, (_, step) =>
      summary(
        cycles
          .map(([start, period]) => areaAt(values, start + (period * step) / PHASE_STEPS))
          .filter(Number.isFinite),
      ),
    );
    return { first: 0, step: 1 / PHASE_STEPS, values: listed(summaries, 2) };
  };
  return {
    area: curve(areaPx, mean),
    sd: curve(areaPx, standardDeviation),
    left: leftPx ? curve(leftPx, mean) : null,
    right: rightPx ? curve(rightPx, mean) : null,
  };
}
