import type { ReactNode } from 'react';
import { IconButton } from '../ui/icon-button';
import { useKeys } from '../ui/keys';
import type { Player } from './player';
import { useWatched } from './use-player';

const SPEEDS = [1, 2, 5, 10, 15, 30, 60, 120];

export function Transport({ player }: { player: Player }): ReactNode {
  const [isPlaying, speed, loop] = [
    useWatched(player, 'isPlaying'),
    useWatched(player, 'speed'),
    useWatched(player, 'loop'),
  ];
  const hasCycles = Boolean(player.view?.cycles.length);
  const hasten = (by: number): void =>
    player.set({ speed: SPEEDS[SPEEDS.indexOf(speed) + by] ?? speed });
  useKeys({
    play: () => player.togglePlay(),
    back: () => player.step(-1),
    forward: () => player.step(1),
    cycleBack: () => player.stepCycle(-1),
    cycleForward: () => player.stepCycle(1),
    loop: () => player.toggleLoop(),
    slower: () => hasten(-1),
    quicker: () => hasten(1),
  });
  return (
    <>
      <Position player={player} />
      <div className="row tools">
        {hasCycles && (
          <IconButton name="Previous cycle" icon="cycleBack" onClick={() => player.stepCycle(-1)} />
        )}
        <IconButton name="Previous frame" icon="back" onClick={() => player.step(-1)} />
        <button className="primary play" onClick={() => player.togglePlay()}>
          {isPlaying ? 'Pause' : 'Play'}
        </button>
        <IconButton name="Next frame" icon="forward" onClick={() => player.step(1)} />
        {hasCycles && (
          <IconButton name="Next cycle" icon="cycleForward" onClick={() => player.stepCycle(1)} />
        )}
        {hasCycles && (
          <IconButton
            name="Loop this cycle"
            icon="loop"
            aria-pressed={Boolean(loop)}
            onClick={() => player.toggleLoop()}
          />
        )}
        <select
          aria-label="Playback speed"
          value={speed}
          onChange={({ target }) => player.set({ speed: Number(target.value) })}
        >
          {SPEEDS.map((value) => (
            <option key={value} value={value}>
              {value} frames/s
            </option>
          ))}
        </select>
      </div>
    </>
  );
}

function Position({ player }: { player: Player }): ReactNode {
  const wanted = useWatched(player, 'wanted');
  const { firstFrame } = player.film;
  return (
    <input
      type="range"
      aria-label="Frame"
      min={firstFrame}
      max={firstFrame + player.frames - 1}
      value={firstFrame + wanted}
      onChange={({ target }) => player.seek(target.valueAsNumber - firstFrame)}
    />
  );
}

export function FrameNumber({ player }: { player: Player }): ReactNode {
  const shown = useWatched(player, 'shown');
  if (!shown) return null;
  const frame = player.film.firstFrame + shown.index;
  const fps = player.view?.fps;
  return (
    <span className="number readout">
      <span className="frame-number">Frame {frame}</span>
      {fps && <span className="muted"> · {((1000 * frame) / fps).toFixed(2)} ms</span>}
    </span>
  );
}
