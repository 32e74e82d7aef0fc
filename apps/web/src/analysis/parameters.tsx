import { CATALOGUE, formatValue } from '@rima/contracts';
import type { CatalogueEntry, Measurement, PreviousVisit, Result } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Card } from '../ui/card';
import { Explanation } from './explanation';

interface Row {
  readonly entry: CatalogueEntry;
  readonly measurement: Measurement;
  readonly previous?: PreviousVisit;
}

export function Parameters({
  parameters,
  previous,
}: Pick<Result, 'parameters'> & Pick<Row, 'previous'>): ReactNode {
  const rows = CATALOGUE.flatMap((entry) => {
    const measurement = parameters[entry.id];
    return measurement ? [{ entry, measurement, previous }] : [];
  });
  const groups = [...new Set(rows.map(({ entry }) => entry.group))];
  return (
    <Card
      title="Parameters"
      tools={
        <small>
          Value ± standard deviation, over n cycles or windows. Open a name for its definition.
        </small>
      }
    >
      <div className="groups">
        {groups.map((group) => (
          <Group
            key={group}
            name={group}
            rows={rows.filter(({ entry }) => entry.group === group)}
          />
        ))}
      </div>
    </Card>
  );
}

/** A reason that holds for a whole group is said once. */
function Group({ name, rows }: { name: string; rows: readonly Row[] }): ReactNode {
  const reasons = new Set(
    rows.map(({ measurement }) => (measurement.value === null ? measurement.reason : '')),
  );
  const [sharedReason] = reasons.size === 1 ? reasons : [];
  return (
    <section aria-label={name}>
      <h3>{name}</h3>
      {sharedReason ? (
        <p className="muted">Not measured. {sharedReason}</p>
      ) : (
        rows.map((row) => <Parameter key={row.entry.id} {...row} />)
      )}
    </section>
  );
}

function Parameter({ entry, measurement, previous }: Row): ReactNode {
  const { id, name, defect } = entry;
  const before = previous?.values[id];
  return (
    <details className="parameter" data-parameter={id}>
      <summary>
        <span>
          {name} {defect && <span className="badge review">Defective</span>}{' '}
          {'caveat' in measurement && <span className="badge review">{measurement.caveat}</span>}
        </span>
        {measurement.value === null ? (
          <span className="reason muted">Not measured. {measurement.reason}</span>
        ) : (
          <>
            <span className="number">
              <data value={measurement.value}>{formatValue(measurement.value)}</data>
              {measurement.sd !== undefined && (
                <span className="muted"> ± {formatValue(measurement.sd)}</span>
              )}{' '}
              {measurement.unit}
            </span>
            <small className="number">
              {measurement.n !== undefined && `n = ${measurement.n}`}
            </small>
            {previous?.date && (
              <small className="number was">{before && `was ${formatValue(before.value)}`}</small>
            )}
          </>
        )}
      </summary>
      <Explanation entry={entry} previous={previous} />
    </details>
  );
}
