import { mean, median, parabolicPeak, standardDeviation } from '@rima/signal';
import { blurAt, FRAME_SECONDS, voiced } from './contour.js';

const [SLOWEST_HZ, FASTEST_HZ] = [3, 10];
/** From a peak to a trough, in cents. */
const LEAST_SWING = 20;
/** A wider one is a leap, or the tracker's error. */
const MOST_SWING = 700;
const FEWEST_CYCLES = 3;
/** A cycle may differ from the one before by this share, and all of them by that much on average. */
const [PERIOD_CHANGE, PERIOD_SPREAD] = [0.25, 0.15];
const LEAST_SHARE_OF_NOTE = 1 / 3;
/** The standard deviation of the Gaussian that takes noise out of the contour. */
const SMOOTHING_SECONDS = 0.012;

export interface Vibrato {
  readonly rateHz: number;
  /** To either side of the middle. */
  readonly extentCents: number;
  readonly cycles: number;
}

interface Turn {
  readonly seconds: number;
  readonly cents: number;
}

function smoothed(cents: Float64Array): Float64Array {
  const width = SMOOTHING_SECONDS / FRAME_SECONDS;
  const reach = Math.ceil(3.5 * width);
  const weights = Array.from({ length: 2 * reach + 1 }, (_, i) =>
    Math.exp(-(((i - reach) / width) ** 2) / 2),
  );
  const total = weights.reduce((a, b) => a + b);
  return cents.map(
    (_, at) =>
      weights.reduce((sum, weight, i) => sum + weight * (cents[at + i - reach] ?? NaN), 0) / total,
  );
}

/** Peaks and troughs in turn, for each stretch without a gap. */
function turnsOf(cents: Float64Array): Turn[][] {
  const stretches: Turn[][] = [];
  let [low, high, direction] = [0, 0, 0];
  const turn = (at: number): void => {
    // The first is only where the stretch starts.
    if (direction === 0) return;
    const { position, value } = parabolicPeak(cents, at);
    stretches.at(-1)!.push({ seconds: position * FRAME_SECONDS, cents: value });
  };
  cents.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    if (!Number.isFinite(cents[i - 1])) {
      stretches.push([]);
      [low, high, direction] = [i, i, 0];
    }
    if (value > cents[high]!) high = i;
    if (value < cents[low]!) low = i;
    if (direction >= 0 && cents[high]! - value >= LEAST_SWING) {
      turn(high);
      [low, direction] = [i, -1];
    } else if (direction <= 0 && value - cents[low]! >= LEAST_SWING) {
      turn(low);
      [high, direction] = [i, 1];
    }
  });
  return stretches;
}

/** Each turn between two others gives a period and an extent that no steady slide changes. */
function regularRuns(turns: readonly Turn[]): { period: number; extent: number }[][] {
  const runs: { period: number; extent: number }[][] = [[]];
  for (let i = 1; i < turns.length - 1; i++) {
    const [before, at, after] = [turns[i - 1]!, turns[i]!, turns[i + 1]!];
    const period = after.seconds - before.seconds;
    const share = (at.seconds - before.seconds) / period;
    const swing = Math.abs(at.cents - before.cents - share * (after.cents - before.cents));
    const isCycle =
      period >= 1 / FASTEST_HZ &&
      period <= 1 / SLOWEST_HZ &&
      swing <= MOST_SWING &&
      Math.abs(share - 0.5) < 0.2;
    const last = runs.at(-1)!.at(-1)?.period ?? period;
    if (!isCycle || Math.abs(period / last - 1) > PERIOD_CHANGE) runs.push([]);
    if (isCycle) runs.at(-1)!.push({ period, extent: swing / 2 });
  }
  return runs;
}

/**
 * The regular swing of one note's pitch, from its peaks and troughs; null if it has none.
 *
 * @param pitch MIDI pitches, a frame apart; NaN where there is no voice.
 */
export function vibratoOf(pitch: Float64Array): Vibrato | null {
  const cyclesIn = (run: readonly unknown[]): number => (run.length + 1) / 2;
  const runs = turnsOf(smoothed(pitch.map((value) => 100 * value)))
    .flatMap(regularRuns)
    .filter((run) => {
      const periods = run.map(({ period }) => period);
      return (
        cyclesIn(run) >= FEWEST_CYCLES &&
        standardDeviation(periods) <= PERIOD_SPREAD * mean(periods)
      );
    });
  const cycles = runs.reduce((total, run) => total + cyclesIn(run), 0);
  const period = mean(runs.flat().map((each) => each.period));
  const sung = voiced(pitch);
  if (!(cycles * period >= LEAST_SHARE_OF_NOTE * sung.length * FRAME_SECONDS)) return null;
  // What the tracker and the smoothing have taken from a sine of this rate is given back.
  const blur = Math.hypot(SMOOTHING_SECONDS, blurAt(median(sung)));
  const kept = Math.exp(-2 * ((Math.PI * blur) / period) ** 2);
  return {
    rateHz: 1 / period,
    extentCents: median(runs.flat().map(({ extent }) => extent)) / kept,
    cycles: Math.floor(cycles),
  };
}
