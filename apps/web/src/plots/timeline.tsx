import type { View } from '@rima/contracts';
import type { ReactNode } from 'react';
import type { Player } from '../player/player';
import { useWatched } from '../player/use-player';
import { Card } from '../ui/card';
import { IconButton } from '../ui/icon-button';
import { useKeys } from '../ui/keys';
import { AreaLane, Overview } from './area-lanes';
import { Cursor } from './cursor';
import type { LaneProps } from './lane';
import { KymogramLane, PhonovibrogramLane } from './picture-lanes';
import { AudioLane, PitchLane } from './sound-lanes';
import { timeAxis } from './time';

/** The plots that share the player's cursor and window. */
export function Timeline({ player, view }: { player: Player; view: View }): ReactNode {
  const window = useWatched(player, 'window');
  const zoom = {
    zoomIn: () => player.zoom(2),
    zoomOut: () => player.zoom(0.5),
    whole: () => player.show({ start: 0, end: view.frames }),
  };
  useKeys(zoom);
  const sound = view.sound?.isSynchronised ? view.sound : undefined;
  const hasVideo = Boolean(view.fps && view.cycles.length > 0);
  const lanes = [
    (lane: LaneProps) => <AreaLane key="area" {...lane} />,
    view.phonovibrogram && ((lane: LaneProps) => <PhonovibrogramLane key="folds" {...lane} />),
    view.kymogram && ((lane: LaneProps) => <KymogramLane key="line" {...lane} />),
    sound &&
      (({ shared }: LaneProps) => (
        <AudioLane key="audio" folder={player.folder} {...{ sound, shared }} />
      )),
    (sound || hasVideo) &&
      (({ shared }: LaneProps) => (
        <PitchLane key="pitch" view={hasVideo ? view : undefined} {...{ sound, shared }} />
      )),
  ].filter((lane) => typeof lane === 'function');
  const shared = { x: timeAxis(view, window), over: <Cursor player={player} span={window} /> };
  return (
    <Card
      title="Plots"
      tools={
        <div className="row tools">
          <small>Click for a frame; drag to zoom.</small>
          <IconButton name="Zoom in" icon="zoomIn" onClick={zoom.zoomIn} />
          <IconButton name="Zoom out" icon="zoomOut" onClick={zoom.zoomOut} />
          <button onClick={zoom.whole}>All</button>
        </div>
      }
    >
      <div>
        <Overview player={player} view={view} />
        {lanes.map((lane, index) =>
          lane({ player, view, shared: { ...shared, hidesX: index < lanes.length - 1 } }),
        )}
      </div>
    </Card>
  );
}
