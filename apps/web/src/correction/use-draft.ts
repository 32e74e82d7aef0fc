import type { AnalysisSettings } from '@rima/contracts';
import { useEffect, useState } from 'react';

export interface Draft {
  readonly settings: AnalysisSettings;
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** Shows a change while it is being dragged; undefined takes it back. */
  preview(changes?: AnalysisSettings): void;
  change(changes: AnalysisSettings): void;
  undo(): void;
  redo(): void;
}

/** Corrections that have not been analysed yet. */
export function useDraft(first: AnalysisSettings): Draft {
  const [{ steps, at }, setHistory] = useState({ steps: [first], at: 0 });
  const [previewed, preview] = useState<AnalysisSettings>();
  const canUndo = at > 0;
  useEffect(() => {
    if (!canUndo) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [canUndo]);
  return {
    settings: { ...steps[at], ...previewed },
    canUndo,
    canRedo: at < steps.length - 1,
    preview,
    change: (changes) => {
      preview(undefined);
      setHistory({ steps: [...steps.slice(0, at + 1), { ...steps[at], ...changes }], at: at + 1 });
    },
    undo: () => setHistory({ steps, at: Math.max(0, at - 1) }),
    redo: () => setHistory({ steps, at: Math.min(steps.length - 1, at + 1) }),
  };
}
