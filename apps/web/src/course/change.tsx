import type { Change } from '@rima/contracts';
import type { ReactNode } from 'react';
import { formatNumber } from '../ui/words';

/** Ratings are not repeated, so they have no noise to show. */
export function NoiseVerdict({
  change: { noiseLimit, exceedsNoise },
}: {
  change: Change;
}): ReactNode {
  if (noiseLimit === null) return <span className="muted">Noise unknown</span>;
  return (
    <span className={exceedsNoise ? 'badge due' : 'badge'}>
      {exceedsNoise ? 'Beyond' : 'Within'} noise of ±{formatNumber(noiseLimit)}
    </span>
  );
}
