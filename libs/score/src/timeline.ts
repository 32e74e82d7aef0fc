import { newTime, QUARTER, type TimeData } from './project.js';
import { inForce } from './sorted.js';

export interface TempoMark {
  readonly position: number;
  readonly positionSeconds: number;
  readonly bpm: number;
}

export interface MeasureMark {
  /** A measure, from 0. */
  readonly position: number;
  readonly positionBlick: number;
  readonly numerator: number;
  readonly denominator: number;
}

export const secondsOf = (blicks: number, bpm: number): number => ((blicks / QUARTER) * 60) / bpm;
export const blicksOf = (seconds: number, bpm: number): number => (seconds / 60) * bpm * QUARTER;

const measureLength = (meter: { numerator: number; denominator: number }): number =>
  (4 * QUARTER * meter.numerator) / meter.denominator;

/** Converts between blicks, seconds and measures. The first mark of each kind also holds before it. */
export class Timeline {
  readonly tempos: TempoMark[] = [];
  readonly measures: MeasureMark[] = [];

  constructor({ tempo, meter }: TimeData) {
    for (const { position, bpm } of tempo.length ? tempo : newTime().tempo) {
      const last = this.tempos.at(-1) ?? { position: 0, positionSeconds: 0, bpm };
      const positionSeconds = last.positionSeconds + secondsOf(position - last.position, last.bpm);
      this.tempos.push({ position, positionSeconds, bpm });
    }
    for (const { index, numerator, denominator } of meter.length ? meter : newTime().meter) {
      const last = this.measures.at(-1) ?? {
        position: 0,
        positionBlick: 0,
        numerator,
        denominator,
      };
      const positionBlick = last.positionBlick + (index - last.position) * measureLength(last);
      this.measures.push({ position: index, positionBlick, numerator, denominator });
    }
  }

  tempoAt(blick: number): TempoMark {
    return inForce(this.tempos, ({ position }) => position, blick);
  }

  meterAt(blick: number): MeasureMark {
    return inForce(this.measures, ({ positionBlick }) => positionBlick, blick);
  }

  seconds(blick: number): number {
    const { position, positionSeconds, bpm } = this.tempoAt(blick);
    return positionSeconds + secondsOf(blick - position, bpm);
  }

  /** Not rounded. */
  blick(seconds: number): number {
    const mark = inForce(this.tempos, ({ positionSeconds }) => positionSeconds, seconds);
    return mark.position + blicksOf(seconds - mark.positionSeconds, mark.bpm);
  }

  measure(blick: number): number {
    const mark = this.meterAt(blick);
    return mark.position + Math.floor((blick - mark.positionBlick) / measureLength(mark));
  }
}

/**
 * Marks in order, from meters that are placed by blicks. Of two in one place the later stands, and
 * a meter that changes within a measure starts the next one.
 */
export function timeOf(
  tempos: TimeData['tempo'],
  meters: readonly { position: number; numerator: number; denominator: number }[],
): TimeData {
  const time = newTime();
  const inOrder = <T extends { position: number }>(marks: readonly T[]): T[] =>
    marks.toSorted((a, b) => a.position - b.position);
  for (const mark of inOrder(tempos)) {
    if (time.tempo.at(-1)!.position === mark.position) time.tempo.pop();
    if (time.tempo.at(-1)?.bpm !== mark.bpm) time.tempo.push(mark);
  }
  let start = 0;
  for (const { position, numerator, denominator } of inOrder(meters)) {
    const last = time.meter.at(-1)!;
    if (last.numerator === numerator && last.denominator === denominator) continue;
    const measures = Math.max(0, Math.ceil((position - start) / measureLength(last) - 1e-6));
    start += measures * measureLength(last);
    if (measures === 0) time.meter.pop();
    time.meter.push({ index: last.index + measures, numerator, denominator });
  }
  return time;
}
