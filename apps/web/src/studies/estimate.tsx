import { formatValue, type EstimateDto, type GroupMean } from '@rima/contracts';
import type { ReactNode } from 'react';

const figure = (value: number): string => formatValue(value).replace('-', '−');

export const formatP = (p: number): string => (p < 0.001 ? 'p < 0.001' : `p = ${p.toFixed(3)}`);

export function describeEstimate({ value, low, high }: EstimateDto): string {
  return (
    figure(value) + (low === null || high === null ? '' : ` (${figure(low)} to ${figure(high)})`)
  );
}

export function EstimateCell({
  estimate,
  withP,
}: {
  estimate?: EstimateDto | GroupMean;
  withP?: boolean;
}): ReactNode {
  if (!estimate) return <td className="number muted">–</td>;
  const { n, sd } = 'n' in estimate ? estimate : {};
  const facts = [
    n && `n = ${n}`,
    !withP && typeof sd === 'number' && `SD ${figure(sd)}`,
    withP && estimate.p !== null && formatP(estimate.p),
  ];
  return (
    <td className="number">
      {describeEstimate(estimate)}
      <small>{facts.filter(Boolean).join(', ')}</small>
    </td>
  );
}
