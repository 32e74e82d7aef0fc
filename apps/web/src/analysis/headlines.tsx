import {
  CATALOGUE,
  formatDay,
  formatValue,
  type PreviousVisit,
  type Result,
} from '@rima/contracts';
import type { ReactNode } from 'react';
import { Warnings } from '../ui/states';
import { Explanation } from './explanation';

/** The few values that are read first. Those that could not be had are explained in the tables. */
export function Headlines({
  parameters,
  previous,
}: Pick<Result, 'parameters'> & { previous?: PreviousVisit }): ReactNode {
  const tiles = CATALOGUE.flatMap((entry) => {
    const measurement = parameters[entry.id];
    return entry.headline && measurement && measurement.value !== null
      ? [{ entry, ...measurement }]
      : [];
  });
  if (tiles.length === 0) return null;
  return (
    <section className="card" aria-label="Main parameters">
      <dl className="headlines">
        {tiles.map(({ entry, value, sd, unit, caveat }) => {
          const before = previous?.values[entry.id];
          const mark = before?.change?.exceedsNoise && (before.change.difference > 0 ? '▲' : '▼');
          return (
            <div key={entry.id}>
              <dt>
                <button className="plain" popoverTarget={`about-${entry.id}`}>
                  {entry.name}
                </button>
              </dt>
              <dd>
                <strong>{formatValue(value)}</strong> {unit}{' '}
                {caveat && <span className="badge review">{caveat}</span>}
                <small>{sd !== undefined && `± ${formatValue(sd)}`}</small>
                {previous?.date && (
                  <small>
                    {before && `was ${formatValue(before.value)} `}
                    <b>{mark}</b>
                  </small>
                )}
                <div popover="auto" id={`about-${entry.id}`} className="card">
                  <h3>{entry.name}</h3>
                  <Explanation entry={entry} previous={previous} />
                </div>
              </dd>
            </div>
          );
        })}
      </dl>
      {previous?.date && (
        <small>
          “Was” is the last visit, on {formatDay(previous.date)}. ▲ and ▼ mark a change beyond the
          noise between repeated takes.
        </small>
      )}
      <Warnings warnings={previous?.warnings ?? []} />
    </section>
  );
}
