import type { FrameRange } from '@rima/contracts';
import { useState, type PointerEvent, type ReactNode } from 'react';
import { clamp } from '../player/cycles';
import type { Player } from '../player/player';
import { useWatched } from '../player/use-player';
import { drag } from '../ui/drag';

const LEAST_DRAG = 0.008;

interface Props {
  readonly player: Player;
  /** The indices that the plot spans. */
  readonly span: FrameRange;
  /** Dragging moves the cursor; else it zooms. */
  readonly scrubs?: boolean;
}

/** Shows the player's frame on a plot, and takes the pointer there. */
export function Cursor({ player, span: { start, end }, scrubs }: Props): ReactNode {
  const shown = useWatched(player, 'shown');
  const [marked, setMarked] = useState<[number, number]>();
  const indexAt = (share: number): number =>
    Math.min(end - 1, Math.floor(start + share * (end - start)));
  const press = (event: PointerEvent): void => {
    const { left, width } = event.currentTarget.getBoundingClientRect();
    drag(
      event,
      ({ clientX }) => clamp((clientX - left) / width, 0, 1),
      (from) => {
        const seek = (to: number): void => player.seek(indexAt(to));
        if (scrubs) return { move: seek, end: seek };
        const cancel = (): void => setMarked(undefined);
        return {
          cancel,
          move: (to) => setMarked([Math.min(from, to), Math.max(from, to)]),
          end: (to) => {
            cancel();
            if (Math.abs(to - from) < LEAST_DRAG) seek(to);
            else
              player.show({
                start: indexAt(Math.min(from, to)),
                end: indexAt(Math.max(from, to)) + 1,
              });
          },
        };
      },
    );
  };
  return (
    <div className="pointing" onPointerDown={press}>
      {marked && (
        <div
          className="marked"
          style={{ left: `${100 * marked[0]}%`, width: `${100 * (marked[1] - marked[0])}%` }}
        />
      )}
      {shown && (
        <div
          className="cursor"
          style={{ translate: `${(100 * (shown.index + 0.5 - start)) / (end - start)}%` }}
        />
      )}
    </div>
  );
}
