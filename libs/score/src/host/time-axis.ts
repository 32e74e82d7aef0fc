import type { TimeData } from '../project.js';
import { inForce } from '../sorted.js';
import { Timeline, type MeasureMark, type TempoMark } from '../timeline.js';
import { number, positive, whole } from './checks.js';
import { Nested } from './handle.js';

function put<T extends object>(marks: T[], key: (mark: T) => number, mark: T): void {
  const old = marks.find((each) => key(each) === key(mark));
  if (old) Object.assign(old, mark);
  else marks.push(mark);
  marks.sort((a, b) => key(a) - key(b));
}

export class TimeAxis extends Nested<TimeData> {
  #timeline: Timeline | undefined;

  get timeline(): Timeline {
    return (this.#timeline ??= new Timeline(this.data));
  }

  clone(): TimeAxis {
    return new TimeAxis(structuredClone(this.data));
  }

  getSecondsFromBlick(blick: unknown): number {
    return this.timeline.seconds(number(blick));
  }

  getBlickFromSeconds(seconds: unknown): number {
    return Math.round(this.timeline.blick(number(seconds)));
  }

  getMeasureAt(blick: unknown): number {
    return this.timeline.measure(number(blick));
  }

  addTempoMark(blick: unknown, bpm: unknown): void {
    const mark = { position: whole(blick, 0), bpm: positive(bpm) };
    put(this.#changing().tempo, ({ position }) => position, mark);
  }

  removeTempoMark(blick: unknown): boolean {
    const [at, { tempo }] = [whole(blick), this.#changing()];
    this.data.tempo = tempo.filter(({ position }) => position !== at);
    return this.data.tempo.length < tempo.length;
  }

  getTempoMarkAt(blick: unknown): TempoMark {
    return this.timeline.tempoAt(number(blick));
  }

  getAllTempoMarks(): TempoMark[] {
    return this.timeline.tempos;
  }

  addMeasureMark(measure: unknown, numerator: unknown, denominator: unknown): void {
    put(this.#changing().meter, ({ index }) => index, {
      index: whole(measure, 0),
      numerator: whole(numerator, 1),
      denominator: whole(denominator, 1),
    });
  }

  removeMeasureMark(measure: unknown): boolean {
    const [at, { meter }] = [whole(measure), this.#changing()];
    this.data.meter = meter.filter(({ index }) => index !== at);
    return this.data.meter.length < meter.length;
  }

  getMeasureMarkAt(measure: unknown): MeasureMark {
    return inForce(this.timeline.measures, ({ position }) => position, number(measure));
  }

  getMeasureMarkAtBlick(blick: unknown): MeasureMark {
    return this.timeline.meterAt(number(blick));
  }

  getAllMeasureMarks(): MeasureMark[] {
    return this.timeline.measures;
  }

  #changing(): TimeData {
    this.#timeline = undefined;
    return this.data;
  }
}
