import Link from 'next/link';
import type { ReactNode } from 'react';
import { ApiError, useApi } from '../api/client';

export function Problem({ children }: { children: ReactNode }): ReactNode {
  return (
    <p className="problem" role="alert">
      {children}
    </p>
  );
}

export function DeadEnd({ title }: { title: string }): ReactNode {
  return (
    <div className="card entrance">
      <h1>{title}</h1>
      <Link href="/">Go to the first page</Link>
    </div>
  );
}

/** Stands in for a whole page that has not arrived. */
export function PendingPage({ error }: { error?: Error }): ReactNode {
  const isMissing = error instanceof ApiError && error.status === 404;
  return isMissing ? <DeadEnd title={error.message} /> : <Pending error={error} />;
}

/** Stands in for what has not arrived. */
export function Pending({ error }: { error?: Error }): ReactNode {
  return error ? <Problem>{error.message}</Problem> : <p className="muted pending">Loading …</p>;
}

interface MeterProps {
  readonly label: string;
  /** From 0 to 1; undefined if it is not known. */
  readonly share?: number;
}

export function Meter({ label, share }: MeterProps): ReactNode {
  return (
    <div className="meter" role="status">
      <span>{label}</span>
      {/* A new element, since one that has had a value does not become indeterminate again. */}
      <progress key={String(share === undefined)} aria-label={label} value={share} />
    </div>
  );
}

export function SyntheticBadge(): ReactNode {
  return <span className="badge synthetic">Synthetic</span>;
}

export function Fetched<Answer>({
  path,
  children,
}: {
  path: string;
  children: (answer: Answer) => ReactNode;
}): ReactNode {
  const { data, error } = useApi<Answer>(path);
  if (!data) return <Pending error={error} />;
  return (
    <>
      {error && <Problem>{error.message} What follows may be out of date.</Problem>}
      {children(data)}
    </>
  );
}

export function Warnings({ warnings }: { warnings: readonly string[] }): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <ul className="banner" aria-label="Warnings">
      {warnings.map((warning) => (
        <li key={warning}>{warning}</li>
      ))}
    </ul>
  );
}

export function Method({ children }: { children: string }): ReactNode {
  return (
    <small className="method">
      <b>Method.</b> {children}
    </small>
  );
}
