import type { Finding, FrameRange, Midline, Orientation, Point, SoftMask } from '@rima/contracts';
import { clamp, quantile, sum } from '@rima/signal';
import { rangesInView } from '../ranges.js';
import type { GlottisTrace, Sides } from '../types.js';
import { overallPeriod } from '../waveform/period.js';
import { midlineAxes, sliceMask, toAxes, type Axes } from './axes.js';
import { axesOn, carryMidline, followCentre, nearestPlaced, type DrawnMidline } from './carry.js';
import { commonAxis, followMidline, LEAST_ELONGATION, type OpenFrame } from './midline.js';
import { momentsOf } from './moments.js';

const ANTERIOR: Record<Orientation, Point> = {
  'posterior-top': { x: 0, y: 1 },
  'posterior-bottom': { x: 0, y: -1 },
  'posterior-left': { x: 1, y: 0 },
  'posterior-right': { x: -1, y: 0 },
};
const ROWS_PER_FOLD = 64;
/** The midline rests on this many cycles to either side: the folds average out, a hand's tremor does not. */
const REACH_CYCLES = 2;
const LEAST_REACH_FRAMES = 12;
const APERIODIC_REACH_FRAMES = 48;
const DOUBTFUL_TILT_DEGREES = 55;
const GREATEST_TILT_DEGREES = 75;

/** Cuts a stretch where the glottis leaps further between two frames than the folds could move it. */
function shotsOf(range: FrameRange, open: readonly OpenFrame[], direction: Point): FrameRange[] {
  const wide =
    quantile(
      open.map(({ area }) => area),
      0.9,
    ) / 2;
  const starts = [range.start];
  let last: OpenFrame | undefined;
  for (const frame of open) {
    if (frame.area < wide) continue;
    if (last) {
      const { along, across } = toAxes({ origin: last.centre, direction }, frame.centre);
      const length = 4 * Math.sqrt((frame.xx + frame.yy) / frame.area);
      const leapt =
        Math.abs(across) > 2 + (0.6 * frame.area) / length || Math.abs(along) > length / 3;
      if (leapt) starts.push(cutBetween(open, last, frame));
    }
    last = frame;
  }
  return starts.map((start, i) => ({ start, end: starts[i + 1] ?? range.end }));
}

/** The first frame whose opening lies nearer to the later of two places. */
function cutBetween(open: readonly OpenFrame[], before: OpenFrame, after: OpenFrame): number {
  const distance = (a: OpenFrame, b: OpenFrame): number =>
    Math.hypot(a.centre.x - b.centre.x, a.centre.y - b.centre.y);
  const moved = open.find(
    (one) => one.frame > before.frame && distance(one, after) < distance(one, before),
  );
  return (moved ?? after).frame;
}

function splitSides(
  masks: readonly (SoftMask | null)[],
  midlines: readonly (Midline | null)[],
): Sides {
  const frames = masks.length;
  const leftPx = new Float64Array(frames).fill(NaN);
  const rightPx = leftPx.slice();
  const data = new Float32Array(2 * ROWS_PER_FOLD * frames);
  masks.forEach((mask, frame) => {
    const midline = midlines[frame];
    if (!mask) {
      for (let row = 0; row < 2 * ROWS_PER_FOLD; row++) data[row * frames + frame] = NaN;
      return;
    }
    leftPx[frame] = rightPx[frame] = 0;
    if (!midline || mask.data.length === 0) return;
    const axes = midlineAxes(midline);
    const { first, step, left, width } = sliceMask(mask, axes);
    leftPx[frame] = sum(left) * step;
    rightPx[frame] = Math.max(0, sum(width) * step - leftPx[frame]);
    for (let row = 0; row < ROWS_PER_FOLD; row++) {
      const position = (((row + 0.5) / ROWS_PER_FOLD) * axes.length - first) / step;
      if (!(position >= 0 && position < width.length - 1)) continue;
      const slice = Math.floor(position);
      const share = position - slice;
      const onLeft = left[slice]! * (1 - share) + left[slice + 1]! * share;
      const whole = width[slice]! * (1 - share) + width[slice + 1]! * share;
      data[(ROWS_PER_FOLD - 1 - row) * frames + frame] = onLeft;
      data[(ROWS_PER_FOLD + row) * frames + frame] = Math.max(0, whole - onLeft);
    }
  });
  return { leftPx, rightPx, midlines, phonovibrogram: { rows: 2 * ROWS_PER_FOLD, frames, data } };
}

const NO_MIDLINE: Finding = {
  code: 'no-midline',
  severity: 'review',
  message:
    'The opening is too small or too round to have a midline, so its sides are not told apart.',
  advice:
    'Check the outlines. Record a sustained vowel with the whole length of the folds in view.',
};

const degreesBetween = (a: Point, b: Point): number =>
  (180 / Math.PI) * Math.acos(clamp(a.x * b.x + a.y * b.y, -1, 1));

function tiltFindings(degrees: number, orientation: Orientation, hasSides: boolean): Finding[] {
  if (degrees <= DOUBTFUL_TILT_DEGREES) return [];
  const outcome = hasSides ? 'may be swapped' : 'are not told apart';
  return [
    {
      code: 'orientation-doubtful',
      severity: 'review',
      message: `The glottis lies ${degrees.toFixed(0)}° off the orientation ${orientation}, so left and right ${outcome}.`,
      advice: 'Set the orientation to the side of the picture nearest to the posterior end.',
    },
  ];
}

function unanchored(frame: number): Finding {
  return {
    code: 'midline-unanchored',
    severity: 'review',
    message:
      'The midline was drawn in a frame without an outline. It is placed as if the glottis lay there as in the nearest frame that has one.',
    advice: 'Check it, or draw it in a frame in which the glottis is outlined.',
    frames: { start: frame, end: frame + 1 },
  };
}

interface Openings {
  readonly areaPx: Float64Array;
  openIn(range?: FrameRange): OpenFrame[];
}

/** What `follow` finds for each frame of each shot. */
function inEachShot<Place>(
  { areaPx, openIn }: Openings,
  direction: Point,
  follow: (open: OpenFrame[], shot: FrameRange, direction: Point, reach: number) => Place[] | null,
): (Place | null)[] {
  const inView = rangesInView(areaPx);
  const period = overallPeriod(areaPx, inView);
  const reach = period
    ? period * Math.max(REACH_CYCLES, Math.ceil(LEAST_REACH_FRAMES / period))
    : APERIODIC_REACH_FRAMES;
  const places = new Array<Place | null>(areaPx.length).fill(null);
  for (const shot of inView.flatMap((range) => shotsOf(range, openIn(range), direction))) {
    follow(openIn(shot), shot, direction, reach)?.forEach((place, i) => {
      places[shot.start + i] = place;
    });
  }
  return places;
}

interface Midlines {
  readonly midlines: (Midline | null)[] | null;
  readonly findings: Finding[];
}

function fittedMidlines(openings: Openings, orientation: Orientation): Midlines {
  const { direction, elongation } = commonAxis(openings.openIn(), ANTERIOR[orientation]);
  if (elongation < LEAST_ELONGATION) return { midlines: null, findings: [NO_MIDLINE] };
  const tilt = degreesBetween(direction, ANTERIOR[orientation]);
  const findings = tiltFindings(tilt, orientation, tilt <= GREATEST_TILT_DEGREES);
  if (tilt > GREATEST_TILT_DEGREES) return { midlines: null, findings };
  const midlines = inEachShot(openings, direction, followMidline);
  return midlines.some(Boolean)
    ? { midlines, findings }
    : { midlines: null, findings: [NO_MIDLINE] };
}

/** The orientation says which end is posterior, unless the line lies across it. */
function drawnMidlines(
  openings: Openings,
  orientation: Orientation,
  given: DrawnMidline,
): Midlines {
  const angle = degreesBetween(midlineAxes(given).direction, ANTERIOR[orientation]);
  const isReversed = 180 - angle <= GREATEST_TILT_DEGREES;
  const line = isReversed ? { posterior: given.anterior, anterior: given.posterior } : given;
  const { direction, elongation } = commonAxis(openings.openIn(), midlineAxes(line).direction);
  const places = inEachShot(openings, direction, (...shot): Axes[] | null => {
    const fitted = elongation < LEAST_ELONGATION ? null : followMidline(...shot);
    return fitted?.map(axesOn) ?? followCentre(...shot);
  });
  const frame = nearestPlaced(places, given.frame);
  return {
    midlines: carryMidline({ ...line, frame }, places),
    findings: [
      ...tiltFindings(isReversed ? 180 - angle : angle, orientation, true),
      ...(frame === given.frame ? [] : [unanchored(given.frame)]),
    ],
  };
}

/**
 * The area waveform, the midline, and the patient's left and right of it.
 *
 * @param masks One for each frame: null where the glottis is not in view, empty where it is closed.
 */
export function traceGlottis(
  masks: readonly (SoftMask | null)[],
  { orientation, midline }: { readonly orientation: Orientation; readonly midline?: DrawnMidline },
): GlottisTrace {
  const frames = masks.map((mask, frame): OpenFrame | null => {
    const moments = mask && momentsOf(mask);
    return moments && { frame, mask, ...moments };
  });
  const areaPx = Float64Array.from(masks, (mask, frame) =>
    mask ? (frames[frame]?.area ?? 0) : NaN,
  );
  if (!frames.some(Boolean)) return { areaPx, sides: null, findings: [] };
  const openings: Openings = {
    areaPx,
    openIn: (range) => frames.slice(range?.start, range?.end).filter((frame) => frame !== null),
  };
  const { midlines, findings } = midline
    ? drawnMidlines(openings, orientation, midline)
    : fittedMidlines(openings, orientation);
  return { areaPx, sides: midlines && splitSides(masks, midlines), findings };
}
