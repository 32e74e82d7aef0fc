import type { SoundView, View } from '@rima/contracts';
import { extent } from 'd3-array';
import { useMemo, type ReactNode } from 'react';
import useSWRImmutable from 'swr/immutable';
import { getBytes } from '../api/client';
import { RemoteFile } from '../player/pieces';
import type { LaneProps } from './lane';
import { Plot, type Scales } from './plot';
import { Raster } from './raster';
import { timeOf } from './time';
import { trace } from './trace';

const FULL_SCALE = 32768;
/** A steady voice must look steady. */
const LEAST_F0_SPAN = 0.1;

interface SoundLaneProps extends Pick<LaneProps, 'shared'> {
  /** The path of the analysis's files in the API. */
  readonly folder: string;
  readonly sound: SoundView;
}

export function AudioLane({ folder, sound, shared }: SoundLaneProps): ReactNode {
  const { startSeconds, sampleRate, samples } = sound;
  const { data: values, error } = useSWRImmutable<Int16Array, Error>(
    `${folder}/sound.bin`,
    async (path: string) => new Int16Array((await getBytes(path, 0, 2 * samples)).buffer),
    { compare: Object.is },
  );
  return (
    <Plot
      title="Audio"
      {...shared}
      y={{ label: 'Relative', domain: [-FULL_SCALE, FULL_SCALE], marks: [{ at: 0, text: '0' }] }}
      height={52}
      note={error?.message}
    >
      {(scales) =>
        values && (
          <path
            className="trace sound"
            d={trace({ first: 1000 * startSeconds, step: 1000 / sampleRate, values }, scales)}
          />
        )
      }
    </Plot>
  );
}

/** A step for each cycle. Those that share a pixel are drawn all the same, so that an odd one shows. */
function cyclePath(view: View, { x, y, width }: Scales): string {
  return view.cycles
    .map(([start, period]) => {
      const [from, to] = [x(timeOf(view, start)), x(timeOf(view, start + period))];
      return to < 0 || from > width
        ? ''
        : `M${from.toFixed(1)} ${y(view.fps! / period).toFixed(1)}H${Math.max(to, from + 1).toFixed(1)}`;
    })
    .join('');
}

export function PitchLane({
  view,
  sound,
  shared,
}: Pick<LaneProps, 'shared'> & { view?: View; sound?: SoundView }): ReactNode {
  const f0 = sound?.f0;
  const domain = useMemo((): [number, number] => {
    const [least = 100, most = 200] = extent(
      [...(f0?.values ?? []), ...(view ? view.cycles.map(([, period]) => view.fps! / period) : [])],
      (hz) => hz,
    );
    const [middle, half] = [
      (least + most) / 2,
      Math.max(0.6 * (most - least), (LEAST_F0_SPAN * most) / 2),
    ];
    return [Math.max(0, middle - half), middle + half];
  }, [f0, view]);
  const legend = [
    ...(view ? [{ name: 'Video, by cycle', kind: 'total' }] : []),
    ...(f0 ? [{ name: 'Audio', kind: 'sound' }] : []),
  ];
  return (
    <Plot
      title="Fundamental frequency"
      {...shared}
      y={{ label: 'Hz', domain }}
      height={56}
      legend={legend}
    >
      {(scales) => (
        <>
          {view && <path className="trace total" d={cyclePath(view, scales)} />}
          {f0 && (
            <path
              className="trace sound"
              d={trace({ ...f0, first: 1000 * f0.first, step: 1000 * f0.step }, scales)}
            />
          )}
        </>
      )}
    </Plot>
  );
}

/** Over the whole sound, since a few cycles are shorter than one of its windows. */
export function Spectrogram({ folder, sound, shared }: SoundLaneProps): ReactNode {
  const { firstSeconds, stepSeconds, columns: count, rows, mostHz, rangeDb } = sound.spectrogram;
  const columns = useMemo(
    () => ({
      file: new RemoteFile(`${folder}/spectrogram.bin`, rows * count),
      ...{ offset: 0, rows, count, first: 1000 * firstSeconds, step: 1000 * stepSeconds },
    }),
    [folder, rows, count, firstSeconds, stepSeconds],
  );
  return (
    <Plot
      title="Spectrogram"
      {...shared}
      y={{ label: 'Frequency (kHz)', domain: [0, mostHz / 1000] }}
      height={150}
      note={<span className="swatch heat">−{rangeDb} to 0 dB</span>}
    >
      {(scales) => <Raster columns={columns} scales={scales} />}
    </Plot>
  );
}
