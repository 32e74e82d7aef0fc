import type { Curve, SoundView, Spectra, View } from '@rima/contracts';
import { extent, max } from 'd3-array';
import type { ReactNode } from 'react';
import { phaseAt } from '../player/cycles';
import type { Player } from '../player/player';
import { useWatched } from '../player/use-player';
import { Card } from '../ui/card';
import { SIDES } from './area-lanes';
import { Cursor } from './cursor';
import type { LaneProps } from './lane';
import { Plot, type Axis } from './plot';
import { AudioLane, PitchLane, Spectrogram } from './sound-lanes';
import { timeAxis } from './time';
import { trace } from './trace';

const HEIGHT = 150;
const SPECTRUM_DB = 80;

const spanOf = ({ first, step, values }: Curve): [number, number] => [
  first,
  first + step * (values.length - 1),
];

export function MeanCycle({ player, view }: { player: Player; view: View }): ReactNode {
  if (!view.meanCycle) return null;
  const { area, sd, left, right } = view.meanCycle;
  const curves = { total: area, left, right };
  const edge = (sign: number): Curve => ({
    ...area,
    values: area.values.map((value, i) => value! + sign * sd.values[i]!),
  });
  const legend = SIDES.filter(({ kind }) => curves[kind]).map(({ kind }) => ({
    kind,
    name: { total: 'Total ± SD', left: 'Left', right: 'Right' }[kind],
  }));
  return (
    <Plot
      title="Mean cycle"
      x={{ label: 'Phase (cycles from opening)', domain: [0, 1] }}
      y={{ label: 'Area (pixels)', domain: [0, 1.05 * max(edge(1).values, (value) => value)!] }}
      height={HEIGHT}
      legend={legend}
      over={<Phase player={player} view={view} />}
    >
      {(scales) => {
        const back = { ...edge(-1), values: edge(-1).values.toReversed() };
        const points = back.values.map(
          (value, i) => `L${scales.x(spanOf(area)[1] - i * area.step)} ${scales.y(value!)}`,
        );
        return (
          <>
            <path className="spread" d={trace(edge(1), scales) + points.join('')} />
            {legend.map(({ kind }) => (
              <path key={kind} className={`trace ${kind}`} d={trace(curves[kind]!, scales)} />
            ))}
          </>
        );
      }}
    </Plot>
  );
}

function Phase({ player, view }: { player: Player; view: View }): ReactNode {
  const shown = useWatched(player, 'shown');
  const here = shown && phaseAt(view.cycles, shown.index);
  return here && <div className="cursor" style={{ translate: `${100 * here.phase}%` }} />;
}

function SpectralPlots({
  of,
  kind,
  spectra: { spectrum, cepstrum },
}: {
  of: string;
  kind: string;
  spectra: Spectra;
}): ReactNode {
  const [least = 0, most = 1] = extent(cepstrum.values, (value) => value);
  const plot = (name: string, curve: Curve, label: string, y: Axis): ReactNode => (
    <Plot title={`${name} of ${of}`} x={{ label, domain: spanOf(curve) }} y={y} height={HEIGHT}>
      {(scales) => <path className={`trace ${kind}`} d={trace(curve, scales)} />}
    </Plot>
  );
  return (
    <>
      {plot('Spectrum', spectrum, 'Frequency (Hz)', {
        label: 'Level (dB)',
        domain: [-SPECTRUM_DB, 3],
      })}
      {plot('Cepstrum', cepstrum, 'Quefrency (ms)', {
        label: 'Level (dB)',
        domain: [least, most + 0.05 * (most - least)],
      })}
    </>
  );
}

/** What holds for the measured stretch as a whole. */
export function Summaries({ player, view }: { player: Player; view: View }): ReactNode {
  return (
    <>
      {(view.meanCycle || view.spectra) && (
        <Card title="The measured vibration">
          <div className="thirds">
            <MeanCycle player={player} view={view} />
            {view.spectra && <SpectralPlots of="the area" kind="total" spectra={view.spectra} />}
          </div>
        </Card>
      )}
      {view.sound && <Voice player={player} view={view} />}
    </>
  );
}

function Voice({ player, view }: { player: Player; view: View }): ReactNode {
  const { isSynchronised } = view.sound!;
  const span = { start: 0, end: view.frames };
  const ofVideo = { x: timeAxis(view, span), over: <Cursor player={player} span={span} scrubs /> };
  return (
    <Card
      title="The voice"
      tools={
        !isSynchronised && (
          <small>It is not synchronised with the video, so it has its own time axis.</small>
        )
      }
    >
      <VoicePlots
        folder={player.folder}
        sound={view.sound!}
        ofVideo={isSynchronised ? ofVideo : undefined}
      />
    </Card>
  );
}

/** On a video's time axis, the sound's own lanes stand among the video's. */
export function VoicePlots({
  folder,
  sound,
  ofVideo,
}: {
  folder: string;
  sound: SoundView;
  ofVideo?: LaneProps['shared'];
}): ReactNode {
  const { startSeconds, samples, sampleRate, spectra } = sound;
  const x: Axis = {
    label: 'Time in the audio (ms)',
    domain: [1000 * startSeconds, 1000 * (startSeconds + samples / sampleRate)],
  };
  return (
    <>
      <div className="thirds">
        <Spectrogram folder={folder} sound={sound} shared={ofVideo ?? { x }} />
        {spectra && <SpectralPlots of="the voice" kind="sound" spectra={spectra} />}
      </div>
      {!ofVideo && (
        <div>
          <AudioLane folder={folder} sound={sound} shared={{ x, hidesX: true }} />
          <PitchLane sound={sound} shared={{ x }} />
        </div>
      )}
    </>
  );
}
