import type { FrameOutline, Orientation, View } from '@rima/contracts';
import type { CSSProperties, ReactNode, RefObject } from 'react';

/** The scope looks down on the larynx: with the posterior end at the top, the patient's left is on the right. */
const SIDES: Record<Orientation, { left: string; right: string }> = {
  'posterior-top': { left: 'east', right: 'west' },
  'posterior-bottom': { left: 'west', right: 'east' },
  'posterior-left': { left: 'north', right: 'south' },
  'posterior-right': { left: 'south', right: 'north' },
};

interface Props {
  readonly view: View;
  readonly canvas: RefObject<HTMLCanvasElement | null>;
  readonly outline?: FrameOutline;
}

export function Screen({
  view: { width, height, orientation, leftPx },
  canvas,
  outline,
}: Props): ReactNode {
  const [x1, y1, x2, y2] = outline?.midline ?? [];
  return (
    <div className="screen">
      <div style={{ '--aspect': width / height } as CSSProperties}>
        <canvas ref={canvas} role="img" aria-label="The video's frame" />
        <svg viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" aria-hidden>
          {outline?.midline && <line {...{ x1, y1, x2, y2 }} />}
          {outline?.polygons.map((points, index) => (
            <polygon key={index} points={points.join(' ')} />
          ))}
        </svg>
      </div>
      {leftPx && <SideMarks orientation={orientation} />}
    </div>
  );
}

export function SideMarks({ orientation }: { orientation: Orientation }): ReactNode {
  return (['left', 'right'] as const).map((side) => (
    <abbr
      key={side}
      className={`side ${side} ${SIDES[orientation][side]}`}
      title={`The patient's ${side}`}
    >
      {side === 'left' ? 'L' : 'R'}
    </abbr>
  ));
}
