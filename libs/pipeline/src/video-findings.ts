import type { Box, Finding, FrameRange, SoftMask } from '@rima/contracts';
import { applyAffine } from '@rima/contracts';
import { maskConfidence, type Pose, type Segmentation, type Stretch } from '@rima/segmentation';
import { median } from '@rima/signal';

/** Of full scale, in the brightest tenth of the tissue around the glottis. */
const DARK = 0.12;
const GLARE_SHARE = 0.1;
const SMALL_PX = 25;
const NARROW = { px: 8, share: 0.08 };
export const LEAST_CONFIDENCE = 0.8;
/** Glottis lengths by which its centre may move between two stretches. */
const MOTION = { fast: 0.2, jump: 0.1, drift: 0.05 };
const EDGE_PX = 1.5;
const CONVINCING_FRAMES = 400;

export const NO_GLOTTIS: Finding = {
  code: 'no-glottis',
  severity: 'unusable',
  message: 'No glottis was found: the video shows no larynx, or the vocal folds never open.',
  advice:
    'Check that this is the right file and region. Record again with both folds in view and in focus.',
};

function touchesEdge(mask: SoftMask, { x, y, width, height }: Box): boolean {
  const isNearEdge = (column: number, row: number): boolean => {
    const point = applyAffine(mask.toFrame, { x: column + 0.5, y: row + 0.5 });
    return Math.min(point.x - x, point.y - y, x + width - point.x, y + height - point.y) < EDGE_PX;
  };
  if (![0, mask.width].some((u) => [0, mask.height].some((v) => isNearEdge(u, v)))) return false;
  return mask.data.some(
    (value, i) => value > 127 && isNearEdge(i % mask.width, Math.floor(i / mask.width)),
  );
}

/** A nearly closed glottis is all edge, so the widest opening speaks for its stretch. */
function widest(masks: readonly SoftMask[], { start, end }: FrameRange): SoftMask {
  return masks.slice(start, end).reduce((a, b) => (b.data.length > a.data.length ? b : a));
}

/** In glottis lengths. Along the axis only a shift of both ends counts: the opening may grow. */
function shiftBetween(before: Stretch | undefined, after: Stretch | undefined): number {
  const [a, b] = [before?.pose, after?.pose];
  if (!a || !b) return 0;
  const long = a.length > b.length ? a : b;
  const [dx, dy, sin, cos] = [b.x - a.x, b.y - a.y, Math.sin(long.tilt), Math.cos(long.tilt)];
  const along = Math.max(0, Math.abs(dx * sin + dy * cos) - Math.abs(a.length - b.length) / 2);
  return Math.hypot(dx * cos - dy * sin, along) / long.length;
}

/** A key frame changes the picture as suddenly as a jump does, but leaves the glottis in place. */
function hasMoved(stretches: readonly Stretch[], i: number): boolean {
  const { afterJump, pose } = stretches[i]!;
  const shift = shiftBetween(stretches[i - 1], stretches[i]);
  const drift = shiftBetween(stretches[i - 2], stretches[i - 1]);
  return pose !== null && (shift > MOTION.fast || (afterJump && shift > MOTION.jump + drift));
}

/** Whether the network was sure of one glottis, in one place, for half the video or for long. */
export function isConvincing({ masks, stretches }: Segmentation): boolean {
  const isSure = (stretch: Stretch, i: number): boolean => {
    const { pose } = stretch;
    if (!pose || (maskConfidence(widest(masks, stretch)) ?? 0) < LEAST_CONFIDENCE) return false;
    const isNear = (other?: Stretch): boolean =>
      Boolean(
        other?.pose &&
        Math.hypot(other.pose.x - pose.x, other.pose.y - pose.y) <
          Math.min(pose.length, other.pose.length) / 2,
      );
    return stretches.length === 1 || isNear(stretches[i - 1]) || isNear(stretches[i + 1]);
  };
  const frames = stretches.filter(isSure).reduce((total, { start, end }) => total + end - start, 0);
  return frames >= Math.min(CONVINCING_FRAMES, masks.length / 2);
}

interface Check extends Omit<Finding, 'severity' | 'frames'> {
  applies(stretch: Stretch, index: number): boolean;
}

function checksOf({ masks, stretches }: Segmentation, region: Box): Check[] {
  return [
    {
      code: 'glottis-out-of-view',
      message: 'The glottis is out of view',
      advice:
        'Those frames have no area. Hold the scope steady, or analyse only the frames in view.',
      applies: ({ inView }) => !inView,
    },
    {
      code: 'glottis-cut',
      message: 'The glottis is cut by the edge of the picture or region',
      advice: 'Areas and symmetry miss the hidden part. Centre the glottis, or widen the region.',
      applies: (stretch) => stretch.pose !== null && touchesEdge(widest(masks, stretch), region),
    },
    {
      code: 'too-dark',
      message: 'The picture is too dark',
      advice: 'Check the outlines. Use more light or gain, or bring the scope closer.',
      applies: ({ light }) => light.bright < DARK,
    },
    {
      code: 'glare',
      message: 'Glare or over-exposure whitens the tissue around the glottis',
      advice: 'Check the outlines. Use less light or a shorter exposure.',
      applies: ({ pose, light }) => pose !== null && light.saturatedShare > GLARE_SHARE,
    },
    {
      code: 'motion',
      message: 'The scope jumps or moves fast',
      advice: 'Check the outlines there, and choose a steady stretch without it.',
      applies: (_, index) => hasMoved(stretches, index),
    },
    {
      code: 'drift',
      message: 'The scope drifts',
      advice: 'That can add a percent or two to the shimmer. Choose a stretch in which it rests.',
      applies: (_, i) =>
        [i - 1, i].every((at) => shiftBetween(stretches[at - 1], stretches[at]) > MOTION.drift),
    },
    {
      code: 'low-confidence',
      message: 'The network is unsure of the outline',
      advice: 'Check the outlines before you use any value. Focus, light and a clean lens help.',
      applies: (stretch) => (maskConfidence(widest(masks, stretch)) ?? 1) < LEAST_CONFIDENCE,
    },
  ];
}

function sizeFindings(poses: readonly Pose[]): Finding[] {
  if (poses.length === 0) return [];
  const length = median(poses.map((pose) => pose.length));
  const width = median(poses.map((pose) => pose.width));
  if (length < SMALL_PX) {
    const message = `The opening is only ${Math.round(length)} pixels long.`;
    const advice = 'Check that the outline is on the glottis. Bring the scope closer, or zoom in.';
    return [{ code: 'glottis-small', severity: 'review', message, advice }];
  }
  if (width >= Math.max(NARROW.px, NARROW.share * length)) return [];
  const message = `The glottis opens only ${Math.round(width)} pixels wide, over a length of ${Math.round(length)}.`;
  const advice = 'Its first and last slit read as closed, so the open quotient is uncertain.';
  return [{ code: 'glottis-narrow', severity: 'note', message, advice }];
}

/**
 * What is wrong with the picture. A fault asks for review if it lies in the measured frames, and
 * is only noted elsewhere. Frames count from the first mask.
 */
export function videoFindings(
  segmentation: Segmentation,
  region: Box,
  measured: FrameRange | null,
  isFound = segmentation.stretches.some(({ pose }) => pose),
): Finding[] {
  const { stretches, masks } = segmentation;
  const poses = stretches.flatMap(({ pose }) => pose ?? []);
  const findings = checksOf(segmentation, region).flatMap(({ applies, ...check }): Finding[] => {
    const hit = stretches.filter(applies);
    if (hit.length === 0 || (!isFound && check.code !== 'too-dark')) return [];
    const count = hit.reduce((total, { start, end }) => total + end - start, 0);
    const matters =
      !measured || hit.some(({ start, end }) => start < measured.end && end > measured.start);
    const extent =
      count === masks.length ? 'throughout' : `in about ${count} of ${masks.length} frames`;
    return [
      {
        ...check,
        severity: matters ? 'review' : 'note',
        message: `${check.message} ${extent}${matters ? '' : ', outside the measured stretch'}.`,
        frames: { start: hit[0]!.start, end: hit.at(-1)!.end },
      },
    ];
  });
  if (!isFound) return [NO_GLOTTIS, ...findings];
  return [...sizeFindings(poses), ...findings];
}
