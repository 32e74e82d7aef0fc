import { Card } from '@web/ui/card';
import { Problem } from '@web/ui/states';
import { useState, type ReactNode } from 'react';
import type { Settings } from '../src/settings';
import { act } from './client';
import { BINS, type Exposure } from './picture';

const STEP = 1.25;
const LONGEST_US = 5000;
const VERDICTS = {
  dark: ['Too dark', 'review', 'Turn the light up, lengthen the exposure or raise the gain.'],
  good: ['Good', 'good', 'Pink marks what is too bright to show detail.'],
  bright: ['Too bright', 'review', 'Pink areas are lost. Dim the light, or shorten the exposure.'],
} as const;

function Histogram({ counts }: { counts: readonly number[] }): ReactNode {
  const most = Math.max(1, ...counts);
  const bars = counts.map((count, bin) => `M${bin + 0.5} 1v${-Math.sqrt(count / most)}`);
  return (
    <svg
      className="histogram"
      viewBox={`0 0 ${BINS} 1`}
      preserveAspectRatio="none"
      role="img"
      aria-label="Pixels from black to white"
    >
      <path d={bars.join('')} />
    </svg>
  );
}

interface Props {
  readonly exposure?: Exposure;
  readonly settings: Settings;
}

export function ExposureCard({ exposure, settings }: Props): ReactNode {
  const [problem, setProblem] = useState<string>();
  const { exposureUs, fps } = settings.camera;
  const longest = Math.min(LONGEST_US, Math.floor(0.98e6 / fps));
  const expose = (us: number): void => {
    setProblem(undefined);
    act('/settings', { ...settings, camera: { ...settings.camera, exposureUs: us } }).catch(
      ({ message }: Error) => setProblem(message),
    );
  };
  const [words, tone, advice] = exposure ? VERDICTS[exposure.verdict] : [];
  return (
    <Card title="Exposure" tools={words && <span className={`badge ${tone}`}>{words}</span>}>
      <Histogram counts={exposure?.histogram ?? []} />
      <div className="row spread">
        <button onClick={() => expose(Math.max(1, Math.floor(exposureUs / STEP)))}>Shorter</button>
        <span className="number">
          {exposureUs} µs{exposureUs >= longest && <span className="muted">, the longest</span>}
        </span>
        <button
          disabled={exposureUs >= longest}
          onClick={() => expose(Math.min(longest, Math.ceil(exposureUs * STEP)))}
        >
          Longer
        </button>
      </div>
      <small>{advice ?? 'Waiting for a picture.'}</small>
      {problem && <Problem>{problem}</Problem>}
    </Card>
  );
}
