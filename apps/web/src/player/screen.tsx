import type { FrameOutline, Orientation, Point } from '@rima/contracts';
import { useLayoutEffect, useRef, type PointerEvent, type ReactNode } from 'react';
import { useSize } from '../charts/use-size';
import { drag, type Gesture } from '../ui/drag';
import { Problem } from '../ui/states';
import { across, nearestLine, shareAlong } from './kymogram-line';
import { filterOf, placement, sideMarks } from './look';
import type { Player } from './player';
import { useWatched } from './use-player';

/** Lets an editor take the pointer, and draw in the frame's coordinates. */
export interface Tool {
  /** @param pixel The size of one of the screen's pixels, in the frame's. */
  begin(at: Point, pixel: number): Gesture<Point>;
  readonly overlay: ReactNode;
  readonly hidesOutline: boolean;
  readonly hidesMidline: boolean;
}

interface Props {
  readonly player: Player;
  readonly orientation: Orientation;
  readonly hasKymogram?: boolean;
  readonly tool?: Tool;
}

export const ends = ([x1, y1, x2, y2]: NonNullable<FrameOutline['midline']>): object => ({
  x1,
  y1,
  x2,
  y2,
});

export function Screen({ player, orientation, hasKymogram, tool }: Props): ReactNode {
  const [host, size] = useSize();
  const canvas = useRef<HTMLCanvasElement>(null);
  const [shown, look, error] = [
    useWatched(player, 'shown'),
    useWatched(player, 'look'),
    useWatched(player, 'error'),
  ];
  const kymogramAt = useWatched(player, 'kymogramAt');
  const { film, view } = player;
  const matrix = placement(film, size, look);

  // Before the browser paints, so that it never shows one frame's picture under another's outline.
  useLayoutEffect(() => {
    const context = canvas.current!.getContext('2d')!;
    context.reset();
    context.setTransform(
      new DOMMatrix().scale(devicePixelRatio).multiply(placement(film, size, look)),
    );
    if (shown) context.drawImage(shown.picture, 0, 0, film.width, film.height);
  }, [shown, look, size, film]);

  const follow = (event: PointerEvent, begin: (at: Point) => Gesture<Point>): void => {
    const { left, top } = canvas.current!.getBoundingClientRect();
    const inverse = matrix.inverse();
    drag(
      event,
      ({ clientX, clientY }): Point =>
        inverse.transformPoint({ x: clientX - left, y: clientY - top }),
      begin,
    );
  };
  const pan = (from: Point): Gesture<Point> => {
    const { x, y } = look.centre ?? { x: film.width / 2, y: film.height / 2 };
    const within = (value: number, most: number): number => Math.max(0, Math.min(most, value));
    return {
      move: (to) =>
        look.zoom > 1 &&
        player.setLook({
          centre: {
            x: within(x + from.x - to.x, film.width),
            y: within(y + from.y - to.y, film.height),
          },
        }),
    };
  };
  const pixel = 1 / Math.hypot(matrix.a, matrix.b);
  const midline = shown?.outline?.midline;
  const kymogram = hasKymogram && !tool && look.hasMidline && view?.kymogram;
  const crossing =
    kymogram &&
    midline &&
    ends(across(midline, nearestLine(kymogramAt, kymogram.lines).share, kymogram.halfWidthPx));
  return (
    <>
      <div
        ref={host}
        className={`screen ${tool ? 'editing' : look.zoom > 1 ? 'zoomed' : ''}`}
        onPointerDown={(event) => follow(event, (at) => tool?.begin(at, pixel) ?? pan(at))}
      >
        <canvas
          ref={canvas}
          role="img"
          aria-label="The video's frame"
          width={Math.round(size.width * devicePixelRatio)}
          height={Math.round(size.height * devicePixelRatio)}
          style={{ filter: filterOf(look) }}
        />
        <svg aria-hidden>
          {size.width > 0 && (
            <g transform={matrix.toString()}>
              {midline && look.hasMidline && !tool?.hidesMidline && (
                <line className="midline" {...ends(midline)} />
              )}
              {look.hasOutline &&
                !tool?.hidesOutline &&
                shown?.outline?.polygons.map((points, index) => (
                  <polygon key={index} points={points.join(' ')} />
                ))}
              {crossing && (
                <g
                  className="crossing"
                  onPointerDown={(event) =>
                    follow(event, () => ({
                      move: (to) => player.set({ kymogramAt: shareAlong(midline, to) }),
                    }))
                  }
                >
                  <line {...crossing} />
                  <line className="grip" {...crossing} />
                </g>
              )}
              {tool?.overlay}
            </g>
          )}
        </svg>
        {sideMarks(orientation, look.turn, size).map(({ side, letter, x, y }) => (
          <abbr
            key={side}
            className={`side ${side}`}
            style={{ left: x, top: y }}
            title={`The patient's ${side}`}
          >
            {letter}
          </abbr>
        ))}
      </div>
      {error && <Problem>The frame could not be loaded. {error.message}</Problem>}
    </>
  );
}
