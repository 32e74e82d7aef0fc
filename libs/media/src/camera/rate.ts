/** The rate of the saved frames, from a camera's own format: never a playback rate. */
export interface CameraRate {
  readonly fps: number;
  readonly source: 'header' | 'time-stamps';
  readonly headerFps: number | null;
  /** One frame in so many was saved. */
  readonly step: number;
  /** The frames before which, by the time stamps, others were lost. */
  readonly gaps: readonly number[];
  /** Whether the time stamps are too uneven or too few to be sure of the rate. */
  readonly doubtful: boolean;
}

/** A camera's clock divides its crystal's, so the true rate can differ this much from the set one. */
const AGREEMENT = 0.005;
const REGULAR_SHARE = 0.8;
/** A frame that was only stamped late is caught up with in this many frames. */
const CATCH_UP_FRAMES = 32;
/** No player runs this fast. */
export const LOWEST_CAMERA_FPS = 500;
const LEAST_TICKS = 100;

export function rateOfHeader(headerFps: number, step = 1): CameraRate | undefined {
  const fps = Number((headerFps / step).toPrecision(8));
  if (!(fps > 0 && Number.isFinite(fps))) return undefined;
  return { fps, source: 'header', headerFps, step, gaps: [], doubtful: false };
}

/** The frames from which on all stamps stay late, each with the number of periods lost. */
function losses(seconds: Float64Array, period: number): Map<number, number> {
  const delays = seconds.map((time, frame) => time / period - frame);
  const least = (start: number, end: number): number =>
    Math.min(...delays.subarray(Math.max(0, start), end));
  const lost = new Map<number, number>();
  for (let frame = 1, since = 0; frame < seconds.length; frame++) {
    if (delays[frame]! - delays[frame - 1]! < 0.5) continue;
    const before = least(Math.max(since, frame - CATCH_UP_FRAMES), frame);
    const periods = Math.round(least(frame, frame + CATCH_UP_FRAMES) - before);
    if (periods >= 1) lost.set((since = frame), periods);
  }
  return lost;
}

/**
 * The header's rate, divided by a whole step, if the frames' time stamps bear that out; else
 * their own.
 *
 * @param seconds Each frame's time since the first.
 */
export function rateOfStamps(
  seconds: Float64Array,
  header: { readonly fps: number; readonly step?: number },
): CameraRate | undefined {
  const stated = rateOfHeader(header.fps, header.step);
  const span = seconds.at(-1) ?? 0;
  if (!(span > 0)) return stated;
  const steps = seconds.subarray(1).map((time, frame) => time - seconds[frame]!);
  const usual = steps.toSorted()[(steps.length - 1) >> 1]!;
  const regular = steps.filter((step) => Math.abs(step - usual) < usual / 2);
  const isRegular = regular.length >= REGULAR_SHARE * steps.length;
  const period = regular.reduce((total, step) => total + step, 0) / regular.length;
  const lost = isRegular ? losses(seconds, period) : new Map<number, number>();
  const fps = [...lost.values()].reduce((total, count) => total + count, steps.length) / span;
  const gaps = [...lost.keys()];
  const agreed = rateOfHeader(header.fps, Math.round(header.fps / fps));
  // A clock that ticks more slowly than the frames come leaves the span uncertain by a tick.
  const tick =
    usual > 0 ? 0 : steps.reduce((least, step) => (step > 0 ? Math.min(least, step) : least), span);
  if (agreed && Math.abs(agreed.fps / fps - 1) <= AGREEMENT + tick / span)
    return { ...agreed, gaps };
  return {
    fps: Number(fps.toPrecision(6)),
    source: 'time-stamps',
    headerFps: stated?.headerFps ?? null,
    step: 1,
    gaps,
    doubtful: !isRegular,
  };
}

/**
 * The roundest rate that all stamps fit, where each was rounded to a tick and several frames can
 * share one, as in Matroska. One frame a tick does not count: a faster video that was converted
 * can come out so.
 */
export function rateOfRoundedStamps(
  ticks: readonly number[],
  ticksPerSecond: number,
): CameraRate | undefined {
  const middle = (ticks.length - 1) / 2;
  const sum = (term: (tick: number, frame: number) => number): number =>
    ticks.reduce((total, tick, frame) => total + term(tick - ticks[0]!, frame - middle), 0);
  const fitted =
    (ticksPerSecond * sum((_, frame) => frame ** 2)) / sum((tick, frame) => tick * frame);
  const fits = (fps: number): boolean => {
    const errors = Float64Array.from(
      ticks,
      (tick, frame) => tick - (frame * ticksPerSecond) / fps,
    ).sort();
    return errors.at(-1)! - errors[0]! < 1 + 1e-6;
  };
  const fps = [1, 2, 3, 4, 5, 6, 7, 8]
    .map((digits) => Number(fitted.toPrecision(digits)))
    .find(fits);
  if (!fps || !Number.isFinite(fps) || fps < LOWEST_CAMERA_FPS || fps === ticksPerSecond)
    return undefined;
  const doubtful = ticks.at(-1)! - ticks[0]! < LEAST_TICKS;
  return { fps, source: 'time-stamps', headerFps: null, step: 1, gaps: [], doubtful };
}
