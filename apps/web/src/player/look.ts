import type { Box, Orientation, Point, Size } from '@rima/contracts';

/** How the picture is shown. None of it changes a measurement. */
export interface Look {
  readonly zoom: number;
  /** The point of the frame in the middle of the screen. */
  readonly centre?: Point;
  /** Degrees, clockwise. */
  readonly turn: number;
  readonly brightness: number;
  readonly contrast: number;
  readonly hasOutline: boolean;
  readonly hasMidline: boolean;
}

export const PLAIN_LOOK: Look = {
  zoom: 1,
  centre: undefined,
  turn: 0,
  brightness: 1,
  contrast: 1,
  hasOutline: true,
  hasMidline: true,
};

export const MOST_ZOOM = 12;

export const filterOf = ({ brightness, contrast }: Look): string =>
  `brightness(${brightness}) contrast(${contrast})`;

/** From the frame's pixels to the screen's. */
export function placement(
  frame: Size,
  screen: Size,
  { zoom, turn, centre = { x: frame.width / 2, y: frame.height / 2 } }: Look,
): DOMMatrix {
  const isSideways = Math.abs(Math.round(turn / 90)) % 2 === 1;
  const [width, height] = isSideways ? [frame.height, frame.width] : [frame.width, frame.height];
  return new DOMMatrix()
    .translate(screen.width / 2, screen.height / 2)
    .rotate(turn)
    .scale(zoom * Math.min(screen.width / width, screen.height / height))
    .translate(-centre.x, -centre.y);
}

export function closeUp(frame: Size, { x, y, width, height }: Box): Pick<Look, 'zoom' | 'centre'> {
  const zoom = (0.7 * Math.max(frame.height, frame.width)) / Math.max(width, height);
  return {
    zoom: Math.min(MOST_ZOOM, Math.max(1.2, zoom)),
    centre: { x: x + width / 2, y: y + height / 2 },
  };
}

/** The scope looks down on the larynx: with the posterior end at the top, the patient's left is on the right. */
const LEFT_DEGREES: Record<Orientation, number> = {
  'posterior-top': 0,
  'posterior-right': 90,
  'posterior-bottom': 180,
  'posterior-left': 270,
};

const MARK_INSET = 20;

/** Where L and R stand, near the edge of the screen. They turn with the picture. */
export function sideMarks(
  orientation: Orientation,
  turn: number,
  { width, height }: Size,
): (Point & { side: 'left' | 'right'; letter: string })[] {
  return (['left', 'right'] as const).map((side, half) => {
    const angle = ((LEFT_DEGREES[orientation] + turn + 180 * half) * Math.PI) / 180;
    return {
      side,
      letter: side[0]!.toUpperCase(),
      x: width / 2 + (width / 2 - MARK_INSET) * Math.cos(angle),
      y: height / 2 + (height / 2 - MARK_INSET) * Math.sin(angle),
    };
  });
}
