import type { Result } from '@rima/contracts';
import { Fragment, type ReactNode } from 'react';

export function Provenance({ provenance }: Pick<Result, 'provenance'>): ReactNode {
  const { inputs, model, software } = provenance;
  const facts = [
    ...inputs.map(({ role, sha256 }) => [`SHA-256 of the ${role}`, sha256]),
    ['Network', model.name],
    ['SHA-256 of the network', model.sha256],
    ...Object.entries(software),
  ].filter(([, value]) => value);
  return (
    <details>
      <summary>What this analysis was made from</summary>
      <dl className="provenance">
        {facts.map(([name, value]) => (
          <Fragment key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
      </dl>
    </details>
  );
}
