import type { FrameOutline, Orientation, Point, Result } from '@rima/contracts';

/** Both show on white folds and in the dark glottis. The midline is dashed, so colour need not tell them apart. */
export const OVERLAY = { outline: '#00c060', midline: '#2f8fff' };

const ANTERIOR: Record<Orientation, Point> = {
  'posterior-top': { x: 0, y: 1 },
  'posterior-bottom': { x: 0, y: -1 },
  'posterior-left': { x: 1, y: 0 },
  'posterior-right': { x: -1, y: 0 },
};

/**
 * The direction from posterior to anterior in the picture, of length 1; the patient's left lies
 * at (y, -x). Null where no midline is drawn and the glottis does not lie as its orientation says.
 */
export function anteriorOf(
  frames: readonly FrameOutline[],
  orientation: Orientation,
  { quality }: Result,
): Point | null {
  const line = frames.find(({ midline }) => midline)?.midline;
  if (!line) {
    const isDoubtful = quality.findings.some(({ code }) => code === 'orientation-doubtful');
    return isDoubtful ? null : ANTERIOR[orientation];
  }
  const [x, y] = [line[2] - line[0], line[3] - line[1]];
  return { x: x / Math.hypot(x, y), y: y / Math.hypot(x, y) };
}

/** As the data of an SVG path. */
export const outlinePath = ({ polygons }: FrameOutline): string =>
  polygons
    .map((polygon) => `M${polygon.slice(0, 2).join(' ')}L${polygon.slice(2).join(' ')}Z`)
    .join('');

export const midlinePath = ({ midline }: FrameOutline): string =>
  midline ? `M${midline[0]} ${midline[1]}L${midline[2]} ${midline[3]}` : '';
