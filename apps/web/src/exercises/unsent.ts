import type { ExerciseTakeDto } from '@rima/contracts';
import { useSyncExternalStore } from 'react';
import { change } from '../api/client';

export interface Unsent {
  readonly sessionId: string;
  readonly file: Blob;
  /** Why the last try failed; undefined while it is being sent. */
  readonly failure?: string;
}

// Outside React, so that a take outlives a move to another page, and a sign-in that has run out.
let waiting: readonly Unsent[] = [];
const listeners = new Set<() => void>();

const warn = (event: Event): void => event.preventDefault();

function replace(file: Blob, ...next: Unsent[]): void {
  waiting = [...waiting.filter((each) => each.file !== file), ...next];
  if (waiting.length > 0) addEventListener('beforeunload', warn);
  else removeEventListener('beforeunload', warn);
  for (const listener of listeners) listener();
}

export const forget = (file: Blob): void => replace(file);

/** Keeps the take until the server has it. Resolves to nothing if it has not. */
export async function send(sessionId: string, file: Blob): Promise<ExerciseTakeDto | undefined> {
  replace(file, { sessionId, file });
  try {
    const path = `/sessions/${sessionId}/exercise-takes`;
    const take = await change<ExerciseTakeDto>('POST', path, file);
    forget(file);
    return take;
  } catch (error) {
    replace(file, { sessionId, file, failure: (error as Error).message });
    return undefined;
  }
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useUnsent(sessionId: string): Unsent[] {
  const read = (): readonly Unsent[] => waiting;
  return useSyncExternalStore(subscribe, read, read).filter((each) => each.sessionId === sessionId);
}
