import { createHash } from 'node:crypto';
import { counted, formatValue } from '@rima/contracts';
import type { Box, Corrections, Finding, FrameRange } from '@rima/contracts';
import type { WaveformPart } from './vibration.js';

/** A rise counts if it is over this share of the value, and over the least step in percentage points. */
const RISE = 0.1;
const PERTURBATIONS = [
  { id: 'gaw.jitterPercent', name: 'jitter', leastStep: 0.05 },
  { id: 'gaw.shimmerPercent', name: 'shimmer', leastStep: 0.1 },
];

const spanOf = (frames: readonly number[]): FrameRange => ({
  start: Math.min(...frames),
  end: Math.max(...frames) + 1,
});

/** The masks are too long for a result, so it names them by their checksum. */
export function describeCorrections({ midline, painted = [] }: Corrections): object {
  const inOrder = painted.toSorted((a, b) => a.frame - b.frame);
  const text = JSON.stringify(inOrder.map(({ frame, runs }) => [frame, runs]));
  return {
    ...(midline && { midline }),
    ...(painted.length > 0 && {
      painted: {
        frames: inOrder.map(({ frame }) => frame),
        sha256: createHash('sha256').update(text).digest('hex'),
      },
    }),
  };
}

/** A note for each kind of correction. */
export function correctionNotes(
  { roi, midline, painted = [] }: Corrections & { readonly roi?: Box },
  { start, end }: FrameRange,
): Finding[] {
  const notes: Omit<Finding, 'severity'>[] = [];
  if (roi) {
    notes.push({
      code: 'region-chosen',
      message: `Only a chosen region of ${roi.width}×${roi.height} pixels was searched.`,
      advice: 'Check that the glottis stays inside it.',
    });
  }
  if (midline) {
    notes.push({
      code: 'midline-corrected',
      message: `The midline was set by hand in frame ${midline.frame}.`,
      advice: 'Left, right and the symmetry rest on it. Say so where you report them.',
      frames: spanOf([midline.frame]),
    });
  }
  if (painted.length > 0) {
    const used = painted.map(({ frame }) => frame).filter((frame) => frame >= start && frame < end);
    const unused = painted.length - used.length;
    const rest = unused > 0 ? `, of which ${unused} outside the analysed range` : '';
    notes.push({
      code: 'masks-painted',
      message: `The outline was painted by hand in ${counted(painted.length, 'frame')}${rest}.`,
      advice: 'Say so where you report the values.',
      ...(used.length > 0 && { frames: spanOf(used) }),
    });
  }
  return notes.map((note) => ({ ...note, severity: 'note' }));
}

/**
 * A hand draws the edge elsewhere than the network does, and that step from frame to frame reads
 * as perturbation. So the values are set against those of the network's outlines alone.
 */
export function paintingEffect(
  painted: WaveformPart,
  unpainted: WaveformPart,
  indices: readonly number[],
): Finding[] {
  const pairs = PERTURBATIONS.map(({ id, ...rest }) => ({
    ...rest,
    before: unpainted.parameters[id]!.value,
    after: painted.parameters[id]!.value,
  }));
  const shown = (value: number | null): string =>
    value === null ? 'no value' : `${formatValue(value)} %`;
  const changes = pairs
    .filter(({ before, after }) => shown(before) !== shown(after))
    .map(({ name, before, after }) => `${name} from ${shown(before)} to ${shown(after)}`);
  if (changes.length === 0) return [];
  const rises = pairs.some(
    ({ before, after, leastStep }) =>
      before !== null && (after === null || after - before > Math.max(leastStep, RISE * before)),
  );
  return [
    {
      code: 'painting-changes-perturbation',
      severity: rises ? 'review' : 'note',
      message: `The painted frames change ${changes.join(', and ')}.`,
      advice:
        'A hand draws the edge elsewhere than the network does, which reads as jitter and shimmer. ' +
        'For those, measure a stretch without painted frames.',
      frames: spanOf(indices),
    },
  ];
}
