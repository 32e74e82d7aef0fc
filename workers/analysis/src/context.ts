import type { Database } from '@rima/database';
import type { ObjectStore } from '@rima/storage';

export interface WorkContext {
  readonly database: Database;
  readonly store: ObjectStore;
  /** The folder under which each job keeps its files while it runs. */
  readonly scratch: string;
  readonly model?: string;
  readonly threads?: number;
  /** Aborts when the worker is told to stop. */
  readonly signal: AbortSignal;
}
