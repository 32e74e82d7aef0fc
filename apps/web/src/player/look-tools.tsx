import type { Orientation } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { IconButton } from '../ui/icon-button';
import { useKeys } from '../ui/keys';
import { closeUp, MOST_ZOOM, PLAIN_LOOK } from './look';
import type { Player } from './player';
import { saveSnapshot } from './snapshot';
import { useWatched } from './use-player';

const SLIDERS = [
  { key: 'zoom', name: 'Zoom', min: 1, max: MOST_ZOOM, step: 0.1 },
  { key: 'turn', name: 'Rotation', min: -180, max: 180, step: 1 },
  { key: 'brightness', name: 'Brightness', min: 0.4, max: 4, step: 0.05 },
  { key: 'contrast', name: 'Contrast', min: 0.4, max: 3, step: 0.05 },
] as const;

interface Props {
  /** They all get the same changes. */
  readonly players: readonly [Player, ...Player[]];
  /** For a snapshot of a single player. */
  readonly orientation?: Orientation;
  readonly children?: ReactNode;
}

export function LookTools({ players, orientation, children }: Props): ReactNode {
  const [first] = players;
  const look = useWatched(first, 'look');
  const [isOpen, setOpen] = useState(false);
  const set: Player['setLook'] = (changes) => players.forEach((player) => player.setLook(changes));
  const actions = {
    outline: () => set({ hasOutline: !look.hasOutline }),
    midline: () => set({ hasMidline: !look.hasMidline }),
    turn: () => set({ turn: ((Math.round(look.turn / 90) * 90 + 269) % 360) - 179 }),
    closeUp: () =>
      players.forEach((player) => {
        const box = player.view?.glottisBox;
        player.setLook(
          look.zoom > 1
            ? { zoom: 1, centre: undefined }
            : box
              ? closeUp(player.film, box)
              : { zoom: 2 },
        );
      }),
    snapshot: () => orientation && saveSnapshot(first, orientation),
  };
  useKeys(actions);
  return (
    <>
      <div className="row tools">
        {first.view && (
          <>
            <button aria-pressed={look.hasOutline} onClick={actions.outline}>
              Outline
            </button>
            <button aria-pressed={look.hasMidline} onClick={actions.midline}>
              Midline
            </button>
          </>
        )}
        <IconButton
          name="Close-up"
          icon="zoomIn"
          aria-pressed={look.zoom > 1}
          onClick={actions.closeUp}
        />
        <IconButton name="Rotate" icon="turn" onClick={actions.turn} />
        <IconButton
          name="Adjust the picture"
          icon="adjust"
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        />
        {orientation && (
          <IconButton name="Save a snapshot" icon="camera" onClick={actions.snapshot} />
        )}
        {children}
      </div>
      {isOpen && (
        <div className="sliders tools">
          {SLIDERS.map(({ key, name, ...range }) => (
            <label key={key}>
              {name}
              <input
                type="range"
                {...range}
                value={look[key]}
                onChange={({ target }) => set({ [key]: target.valueAsNumber })}
              />
            </label>
          ))}
          <button onClick={() => set(PLAIN_LOOK)}>Reset</button>
        </div>
      )}
    </>
  );
}
