import type { FrameRange, View } from '@rima/contracts';
import { max } from 'd3-array';
import { memo, useMemo, type ReactNode } from 'react';
import type { Player } from '../player/player';
import { useWatched } from '../player/use-player';
import { Cursor } from './cursor';
import type { LaneProps } from './lane';
import { Plot, type Scales } from './plot';
import { indicesOf, stepOf, timeAxis, timeOf } from './time';
import { trace } from './trace';

export const SIDES = [
  { kind: 'total', name: 'Total', key: 'areaPx' },
  { kind: 'left', name: "Patient's left", key: 'leftPx' },
  { kind: 'right', name: "Patient's right", key: 'rightPx' },
] as const;

const useMostArea = ({ areaPx }: View): number =>
  useMemo(() => 1.05 * (max(areaPx, (area) => area) || 1), [areaPx]);

const pathOf = (view: View, key: (typeof SIDES)[number]['key'], scales: Scales): string =>
  trace({ first: timeOf(view, 0), step: stepOf(view), values: view[key]! }, scales);

function Shading({ view, scales: { x, height } }: { view: View; scales: Scales }): ReactNode {
  const shade = (frames: FrameRange, kind: string): ReactNode => {
    const [from, to] = timeAxis(view, indicesOf(view, frames)).domain.map(x) as [number, number];
    return (
      <rect
        key={kind + frames.start}
        className={kind}
        x={from}
        width={Math.max(2, to - from)}
        height={height}
      />
    );
  };
  return [
    view.steadyFrames && shade(view.steadyFrames, 'measured'),
    ...view.doubtfulFrames.map((frames) => shade(frames, 'doubtful')),
  ];
}

export const Overview = memo(function Overview({
  player,
  view,
}: Omit<LaneProps, 'shared'>): ReactNode {
  const span = { start: 0, end: view.frames };
  const note = (
    <>
      {view.steadyFrames && <span className="swatch block measured">Measured</span>}
      {view.doubtfulFrames.length > 0 && (
        <span className="swatch block doubtful">Doubtful frames</span>
      )}
    </>
  );
  return (
    <Plot
      title="Whole recording"
      x={timeAxis(view, span)}
      y={{ label: 'Area', domain: [0, useMostArea(view)], marks: [] }}
      height={38}
      note={note}
      over={
        <>
          <WindowFrame player={player} />
          <Cursor player={player} span={span} scrubs />
        </>
      }
    >
      {(scales) => (
        <>
          <Shading view={view} scales={scales} />
          <path className="trace faint" d={pathOf(view, 'areaPx', scales)} />
        </>
      )}
    </Plot>
  );
});

function WindowFrame({ player }: { player: Player }): ReactNode {
  const { start, end } = useWatched(player, 'window');
  return (
    <div
      className="window"
      style={{
        left: `${(100 * start) / player.frames}%`,
        width: `${(100 * (end - start)) / player.frames}%`,
      }}
    />
  );
}

export function AreaLane({ player, view, shared }: LaneProps): ReactNode {
  const sides = SIDES.filter(({ key }) => view[key]);
  return (
    <Plot
      title="Glottal area"
      {...shared}
      y={{ label: 'Area (pixels)', domain: [0, useMostArea(view)] }}
      height={130}
      legend={sides}
      note={<Readings player={player} view={view} />}
    >
      {(scales) => (
        <>
          <Shading view={view} scales={scales} />
          {sides.map(({ kind, key }) => (
            <path key={kind} className={`trace ${kind}`} d={pathOf(view, key, scales)} />
          ))}
        </>
      )}
    </Plot>
  );
}

function Readings({ player, view }: Omit<LaneProps, 'shared'>): ReactNode {
  const index = useWatched(player, 'shown')?.index ?? -1;
  return SIDES.map(
    ({ kind, name, key }) =>
      view[key] && (
        <span key={kind} className={`swatch ${kind}`}>
          {name} <b className="number">{view[key][index]?.toFixed(0) ?? '–'}</b>
        </span>
      ),
  );
}
