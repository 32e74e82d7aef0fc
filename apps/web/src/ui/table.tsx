import { Children, type ReactNode } from 'react';
import { formatCount } from './words';

interface Props {
  /** An empty heading stands over a row's buttons. */
  readonly head: readonly string[];
  /** The columns from this one on hold figures. */
  readonly figuresFrom?: number;
  /** Shown in place of a table without rows. */
  readonly empty?: string;
  readonly children: ReactNode;
}

export function Table({ head, figuresFrom = Infinity, empty, children }: Props): ReactNode {
  if (Children.toArray(children).length === 0) return <p className="empty">{empty}</p>;
  return (
    <div className="scrolling">
      <table>
        <thead>
          <tr>
            {head.map((name, column) => (
              <th key={column} className={column >= figuresFrom ? 'figure' : undefined}>
                {name || <span className="unseen">Actions</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

interface PagerProps {
  readonly offset: number;
  readonly size: number;
  readonly total: number;
  /** Whether the count stopped before the end. */
  readonly more?: boolean;
  readonly onTurn: (offset: number) => void;
}

export function Pager({ offset, size, total, more, onTurn }: PagerProps): ReactNode {
  if (total <= size && offset === 0) return null;
  return (
    <div className="row">
      <button type="button" disabled={offset === 0} onClick={() => onTurn(offset - size)}>
        Previous
      </button>
      <button type="button" disabled={offset + size >= total} onClick={() => onTurn(offset + size)}>
        Next
      </button>
      <span className="muted">
        {formatCount(offset + 1)} to {formatCount(Math.min(offset + size, total))} of{' '}
        {more && 'over '}
        {formatCount(total)}
      </span>
    </div>
  );
}
