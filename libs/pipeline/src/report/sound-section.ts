import { encodePng, heatMap } from '@rima/media';
import { median } from '@rima/signal';
import type { SoundPart } from '../sound.js';
import { markup, type Html } from './html.js';
import { figure, linePlot, picturePlot } from './plot.js';
import { COLOURS } from './style.js';

const RANGE_DB = 70;

type Plots = NonNullable<SoundPart['plots']>;

async function spectrogramFigure({
  spectrogram: { seconds, hz, db },
  offsetSeconds,
}: Plots): Promise<Html | false> {
  if (seconds.length < 2) return false;
  const top = Math.max(...db.map((column) => Math.max(...column)));
  const size = { width: seconds.length, height: hz.length };
  const png = await encodePng(
    heatMap(size, (x, y) => 1 + (db[x]![hz.length - 1 - y]! - top) / RANGE_DB),
  );
  const plot = picturePlot(png, {
    xLabel: 'Time in the audio (s)',
    yLabel: 'Frequency (Hz)',
    xSpan: [offsetSeconds + seconds[0]!, offsetSeconds + seconds.at(-1)!],
    ySpan: [hz[0]!, hz.at(-1)!],
  });
  return figure('Spectrogram', `Black is ${RANGE_DB} dB below the strongest point.`, plot);
}

function voiceFigures({ pitch, spectrum, cepstrum, offsetSeconds }: Plots): Html | false {
  if (spectrum.hz.length === 0) return false;
  const colour = COLOURS.area;
  const f0 = median(pitch.hz.filter((hz) => hz !== null));
  const pitchPlot = linePlot(
    [
      {
        x: pitch.seconds.map((time) => time + offsetSeconds),
        y: pitch.hz.map((hz) => hz ?? NaN),
        colour,
      },
    ],
    { xLabel: 'Time in the audio (s)', yLabel: 'F0 (Hz)', include: [0.97 * f0, 1.03 * f0] },
  );
  const spectrumPlot = linePlot([{ x: spectrum.hz, y: spectrum.db, colour }], {
    xLabel: 'Frequency (Hz)',
    yLabel: 'Level (dB)',
    half: true,
  });
  const cepstrumPlot = linePlot([{ x: cepstrum.quefrencyMs, y: cepstrum.db, colour }], {
    xLabel: 'Quefrency (ms)',
    yLabel: 'Level (dB)',
    half: true,
  });
  return markup`${figure('Pitch', 'By autocorrelation; blank where the sound is not periodic.', pitchPlot)}
<div class="pair">${figure('Spectrum', 'The mean over the phonation, relative to a full-scale sine.', spectrumPlot)}
${figure('Cepstrum', 'Smoothed. The peak lies at the period.', cepstrumPlot)}</div>`;
}

export async function soundSection(sound: SoundPart | undefined): Promise<Html | false> {
  if (!sound?.plots) return false;
  const figures = [await spectrogramFigure(sound.plots), voiceFigures(sound.plots)];
  return figures.some(Boolean) && markup`<h2>Voice</h2>${figures}`;
}
