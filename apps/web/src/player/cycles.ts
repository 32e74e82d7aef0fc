import type { FrameRange, View } from '@rima/contracts';
import { bisector } from 'd3-array';

type Cycles = View['cycles'];
type Timed = Pick<View, 'cycles' | 'steadyFrames' | 'firstFrame' | 'frames'>;

/** Past this phase, no cycle has followed, and the vibration has a gap. */
const LAST_PHASE = 1.25;

const starts = bisector(([start]: Cycles[number]) => start);

export const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, value));

/** The cycle that holds an index, and how far it has come, from 0 to 1. */
export function phaseAt(
  cycles: Cycles,
  index: number,
): { cycle: number; phase: number } | undefined {
  const cycle = starts.right(cycles, index) - 1;
  const [start, period] = cycles[cycle] ?? [];
  if (start === undefined) return undefined;
  const phase = (index - start) / period!;
  return phase < LAST_PHASE ? { cycle, phase: Math.min(phase, 1) } : undefined;
}

export function indexAt(cycles: Cycles, cycle: number, phase: number): number {
  const [start, period] = cycles[cycle]!;
  return start + phase * period;
}

/** The same phase in the next cycle or the one before; from a gap, the nearest cycle that way. It keeps its fraction. */
export function stepCycle(cycles: Cycles, index: number, by: 1 | -1): number {
  const here = phaseAt(cycles, index);
  const cycle = here ? here.cycle + by : starts.right(cycles, index) - Number(by < 0);
  return cycles[cycle] ? indexAt(cycles, cycle, here?.phase ?? 0) : index;
}

/** The frames of the cycle at an index, or else of the next. */
export function cycleFrames(cycles: Cycles, index: number): FrameRange | undefined {
  const cycle =
    phaseAt(cycles, index)?.cycle ?? Math.min(starts.right(cycles, index), cycles.length - 1);
  return (
    cycles[cycle] && {
      start: Math.ceil(indexAt(cycles, cycle, 0)),
      end: Math.ceil(indexAt(cycles, cycle, 1)),
    }
  );
}

function firstMeasured({ cycles, steadyFrames, firstFrame }: Timed): number {
  return steadyFrames
    ? Math.min(starts.left(cycles, steadyFrames.start - firstFrame), cycles.length - 1)
    : 0;
}

/** The other recording's frame at the same phase. Cycles are paired from the start of each measured stretch. */
export function samePhase(lead: Timed, other: Timed, index: number): number | undefined {
  const here = phaseAt(lead.cycles, index);
  const { length } = other.cycles;
  if (!here || length === 0) return undefined;
  const cycle = (here.cycle - firstMeasured(lead) + firstMeasured(other)) % length;
  return clamp(
    Math.round(indexAt(other.cycles, (cycle + length) % length, here.phase)),
    0,
    other.frames - 1,
  );
}

const CYCLES_AT_FIRST = 8;
const FRAMES_AT_FIRST = 400;

/** A few cycles from the start of the measured stretch, and the widest opening in their first half. */
export function startOf(view: View): { window: FrameRange; index: number } {
  const { frames, cycles, areaPx } = view;
  const [opens = 0, period] = cycles[firstMeasured(view)] ?? [];
  const length = Math.min(frames, period ? Math.ceil(CYCLES_AT_FIRST * period) : FRAMES_AT_FIRST);
  const start = clamp(Math.floor(opens), 0, frames - length);
  const areas = areaPx.slice(start, start + Math.ceil(length / 2)).map((area) => area ?? 0);
  return {
    window: { start, end: start + length },
    index: start + areas.indexOf(Math.max(...areas)),
  };
}
