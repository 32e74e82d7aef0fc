import { EXPORTS, formatBytes, type AnalysisDto, type AssetDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { apiUrl } from '../api/client';

interface Download {
  readonly label: string;
  readonly href: string;
  readonly name: string;
  readonly bytes?: number;
}

const RESULT_FILES = {
  'report.html': 'Report',
  'parameters.csv': 'Parameters',
  'cycles.csv': 'Cycles',
  'gaw.csv': 'Area waveform',
  'confidence.csv': 'Confidence in each outline',
  'outlines.png': 'Contact sheet of the outlines',
  'phonovibrogram.png': 'Phonovibrogram',
  'kymogram.png': 'Kymograms',
  'masks.rmsk': 'Masks of all frames, for programs',
  'result.json': 'Result, for programs',
};

/** Those that the result has all for. The server makes them on request, so they have no size yet. */
function exportsOf({ id, result }: AnalysisDto): Download[] {
  const { fps, steadyFrames, width } = result?.recording ?? {};
  const hasCycles =
    fps && steadyFrames && typeof result?.parameters['gaw.framesPerCycle']?.value === 'number';
  const isPossible = {
    bagls: width,
    hdf5: width,
    textgrid: hasCycles,
    pointprocess: hasCycles,
    openhsv: width && fps,
  };
  return Object.entries(EXPORTS)
    .filter(([format]) => isPossible[format as keyof typeof EXPORTS])
    .map(([format, entry]) => ({ ...entry, href: apiUrl(`/analyses/${id}/exports/${format}`) }));
}

export function Downloads({
  assets,
  analysis,
}: {
  assets: readonly AssetDto[];
  analysis?: AnalysisDto;
}): ReactNode {
  const results = Object.entries(RESULT_FILES).flatMap(([name, label]) => {
    const file = analysis?.files.find((entry) => entry.name === name);
    return analysis && file
      ? [{ label, href: apiUrl(`/analyses/${analysis.id}/files/${name}`), name, bytes: file.bytes }]
      : [];
  });
  const originals = assets.map(({ id, role, fileName, bytes }) => ({
    label: /\.rmsk$/.test(fileName) ? 'Imported masks' : `Original ${role}`,
    href: apiUrl(`/assets/${id}/content`),
    name: fileName,
    bytes,
  }));
  const all: Download[] = [...results, ...(analysis ? exportsOf(analysis) : []), ...originals];
  return (
    <ul className="downloads">
      {all.map(({ label, href, name, bytes }) => (
        <li key={href}>
          <a href={href} download>
            {label}
          </a>
          <small>
            {name}, {bytes === undefined ? 'made on request' : formatBytes(bytes)}
          </small>
        </li>
      ))}
    </ul>
  );
}
