import { formatBytes, type AnalysisDto, type AssetDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { apiUrl } from '../api/client';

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
    label: `Original ${role}`,
    href: apiUrl(`/assets/${id}/content`),
    name: fileName,
    bytes,
  }));
  return (
    <ul className="downloads">
      {[...results, ...originals].map(({ label, href, name, bytes }) => (
        <li key={href}>
          <a href={href} download>
            {label}
          </a>
          <small>
            {name}, {formatBytes(bytes)}
          </small>
        </li>
      ))}
    </ul>
  );
}
