import type { FrameOutline, Point } from '@rima/contracts';
import { clamp } from './cycles';

type Line = NonNullable<FrameOutline['midline']>;

/** The stored line that is nearest to a share of the midline, and its own share. */
export function nearestLine(share: number, lines: number): { line: number; share: number } {
  const line = clamp(Math.floor(share * lines), 0, lines - 1);
  return { line, share: (line + 0.5) / lines };
}

export function across([x1, y1, x2, y2]: Line, share: number, halfWidth: number): Line {
  const [dx, dy] = [x2 - x1, y2 - y1];
  const reach = halfWidth / Math.hypot(dx, dy);
  const [x, y] = [x1 + share * dx, y1 + share * dy];
  return [x - reach * dy, y + reach * dx, x + reach * dy, y - reach * dx];
}

export function shareAlong([x1, y1, x2, y2]: Line, { x, y }: Point): number {
  const [dx, dy] = [x2 - x1, y2 - y1];
  return clamp(((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy), 0, 1);
}
