import { formatDay, formatValue, type CatalogueEntry, type PreviousVisit } from '@rima/contracts';
import type { ReactNode } from 'react';
import { NoiseVerdict } from '../course/change';
import { formatSigned } from '../ui/words';

export function Explanation({
  entry: { id, unit, definition, reference, comparable, defect },
  previous,
}: {
  entry: CatalogueEntry;
  previous?: PreviousVisit;
}): ReactNode {
  const before = previous?.values[id];
  return (
    <>
      <p>{definition}</p>
      {defect && <p>Defect: {defect}</p>}
      {!comparable && (
        <p>
          It depends on the scope's distance or the microphone's gain: do not compare it across
          sessions.
        </p>
      )}
      {before && (
        <p>
          On {formatDay(previous.date!)} it was {formatValue(before.value)} {unit}
          {before.change && (
            <>
              , a change of {formatSigned(before.change.difference)}.{' '}
              <NoiseVerdict change={before.change} />
            </>
          )}
        </p>
      )}
      <small>
        {reference} · <code>{id}</code>
      </small>
    </>
  );
}
