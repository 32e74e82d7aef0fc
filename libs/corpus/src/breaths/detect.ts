import { autocorrelationPitch } from '@rima/acoustics';
import { dotProduct, mean } from '@rima/signal';
import { isPause, type Label, lengthOf, sampleAt, TICKS, ticksOf } from '../labels.js';
import type { Settings } from '../settings.js';
import { decibels, Frames } from './frames.js';
import { ridgePeaks } from './ridges.js';

type Span = Pick<Label, 'start' | 'end'>;

class BreathFinder {
  private readonly step: number;
  private readonly window: number;
  private readonly shortest: number;
  private readonly hop: number;
  private readonly frames: Frames;
  private readonly f0: Float64Array;

  constructor(
    private readonly samples: Float64Array,
    private readonly sampleRate: number,
    private readonly settings: Settings,
  ) {
    this.step = ticksOf(settings.timeStep);
    this.window = ticksOf(settings.breathWindowSize);
    this.shortest = ticksOf(settings.breathMinLength);
    this.hop = sampleAt(this.step, sampleRate);
    this.frames = new Frames(samples, sampleRate, this.hop);
    this.f0 = autocorrelationPitch(samples, sampleRate, {
      stepSeconds: settings.timeStep,
      floorHz: settings.f0Min,
      ceilingHz: settings.f0Max,
      voicing: settings.voicingThresholdBreath,
    });
  }

  within(pause: Label): Span | undefined {
    const rough = lengthOf([pause]) >= this.shortest ? this.search(pause) : undefined;
    return rough && this.refine(rough);
  }

  private framesIn({ start, end }: Span): Float64Array {
    const frameAt = (time: number): number =>
      Math.floor(sampleAt(time, this.sampleRate) / this.hop);
    const count = Math.max(0, frameAt(end) - frameAt(start));
    return new Float64Array(count).map((_, i) => frameAt(start) + i);
  }

  /** Whether the window from this time is unvoiced, and loud enough. */
  private breathy(start: number): boolean {
    const end = start + this.window;
    const pitch = this.f0.subarray(Math.floor(start / this.step), Math.floor(end / this.step));
    const part = this.samples.subarray(
      sampleAt(start, this.sampleRate),
      sampleAt(end, this.sampleRate),
    );
    const level = decibels(dotProduct(part, 0, part, 0, part.length) / part.length);
    return pitch.every((hz) => hz === 0) && level >= this.settings.breathDbThreshold;
  }

  private search(pause: Span): Span | undefined {
    let start: number | undefined;
    let found: Span | undefined;
    for (let time = pause.start, over = false; !over; time += this.step) {
      over = time + this.window > pause.end;
      if (!over && this.breathy(time)) start ??= time;
      else if (start !== undefined) {
        const span = { start, end: Math.min(pause.end, time + this.window - this.step) };
        if (span.end - start < this.shortest) continue;
        const centroid = mean(this.framesIn(span).map((frame) => this.frames.centroid(frame)));
        if (centroid >= this.settings.breathCentroidThreshold) found = span;
      }
    }
    return found;
  }

  /** Narrows a breath to the swell around its loudest peak, unless too little would be left. */
  private refine({ start, end }: Span): Span {
    const frames = this.framesIn({ start: start + this.window, end });
    const levels = frames.map((frame) => this.frames.level(frame));
    const peaks = ridgePeaks(levels, 6, 9);
    const [summit = 0] = (peaks.length ? peaks : [...levels.keys()]).sort(
      (a, b) => levels[b]! - levels[a]!,
    );
    const dips = ridgePeaks(
      levels.map((level) => -level),
      1,
      9,
    );
    /** The time of the first dip that is lower than the next one out. */
    const foot = (outwards: number[]): number | undefined => {
      const dip = outwards.slice(0, -1).find((dip, i) => levels[dip]! < levels[outwards[i + 1]!]!);
      if (dip !== undefined) return Math.round((frames[dip]! * this.hop * TICKS) / this.sampleRate);
    };
    const narrowed = {
      start: foot(dips.filter((dip) => dip < summit).reverse()) ?? start,
      end: foot(dips.filter((dip) => dip > summit)) ?? end,
    };
    return narrowed.end - narrowed.start >= this.shortest ? narrowed : { start, end };
  }
}

/** Gives each pause of a step or less to the label before it; the first, to the one after. */
function withoutSlivers(labels: readonly Label[], step: number): Label[] {
  const kept = labels.filter((label) => !isPause(label) || lengthOf([label]) > step);
  return kept.map((label, i) => ({
    ...label,
    start: i === 0 ? labels[0]!.start : label.start,
    end: kept[i + 1]?.start ?? labels.at(-1)!.end,
  }));
}

/** Splits each pause that holds a breath into SP, AP, SP. Labels and samples start together. */
export function labelBreaths(
  labels: readonly Label[],
  samples: Float64Array,
  sampleRate: number,
  settings: Settings,
): Label[] {
  const finder = new BreathFinder(samples, sampleRate, settings);
  const split = labels.flatMap((label) => {
    const breath = isPause(label) && finder.within(label);
    if (!breath) return [label];
    return [
      { start: label.start, end: breath.start, phoneme: 'SP' },
      { ...breath, phoneme: 'AP' },
      { start: breath.end, end: label.end, phoneme: 'SP' },
    ];
  });
  return withoutSlivers(split, ticksOf(settings.timeStep));
}
