import { formatValue } from '@rima/contracts';
import { useMemo, type ReactNode } from 'react';
import { nearestLine } from '../player/kymogram-line';
import { RemoteFile } from '../player/pieces';
import { useWatched } from '../player/use-player';
import type { LaneProps } from './lane';
import { Plot, type Axis } from './plot';
import { Raster } from './raster';
import { stepOf, timeOf } from './time';

const FOLDS: Axis = {
  label: 'Right · Left',
  domain: [-1, 1],
  marks: [
    { at: 0.9, text: 'Ant.' },
    { at: 0, text: 'Post.' },
    { at: -0.9, text: 'Ant.' },
  ],
};

export function PhonovibrogramLane({ player: { folder }, view, shared }: LaneProps): ReactNode {
  const { rows, mostPx } = view.phonovibrogram!;
  const columns = useMemo(
    () => ({
      file: new RemoteFile(`${folder}/phonovibrogram.bin`, rows * view.frames),
      ...{ offset: 0, rows, count: view.frames, first: timeOf(view, 0), step: stepOf(view) },
    }),
    [folder, rows, view],
  );
  return (
    <Plot
      title="Phonovibrogram"
      {...shared}
      y={FOLDS}
      height={104}
      note={<span className="swatch heat">0 to {formatValue(mostPx)} pixels from the midline</span>}
    >
      {(scales) => <Raster columns={columns} scales={scales} />}
    </Plot>
  );
}

export function KymogramLane({ player, view, shared }: LaneProps): ReactNode {
  const { lines, samples, halfWidthPx } = view.kymogram!;
  const { line, share } = nearestLine(useWatched(player, 'kymogramAt'), lines);
  const lineBytes = samples * view.frames;
  const file = useMemo(
    () => new RemoteFile(`${player.folder}/kymogram.bin`, lines * lineBytes),
    [player, lines, lineBytes],
  );
  const columns = useMemo(
    () => ({
      file,
      offset: line * lineBytes,
      rows: samples,
      count: view.frames,
      first: timeOf(view, 0),
      step: stepOf(view),
      isGrey: true,
    }),
    [file, line, lineBytes, samples, view],
  );
  const chooser = (
    <label className="row">
      Posterior
      <input
        type="range"
        aria-label="Kymogram's line"
        min={0}
        max={lines - 1}
        value={line}
        onChange={({ target }) => player.set({ kymogramAt: (target.valueAsNumber + 0.5) / lines })}
      />
      anterior
    </label>
  );
  return (
    <Plot
      title={`Kymogram at ${Math.round(100 * share)} %`}
      {...shared}
      y={{ label: 'R · pixels · L', domain: [-halfWidthPx, halfWidthPx] }}
      height={104}
      note={chooser}
    >
      {(scales) => <Raster columns={columns} scales={scales} />}
    </Plot>
  );
}
