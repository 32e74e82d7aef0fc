import { ConflictException } from '@nestjs/common';
import type { Actor } from '../access/actor.js';

export const NEXT_VERSION = { version: { increment: 1 } } as const;

const VIOLATIONS = { unique: 'P2002', reference: 'P2003' };

/** For a write whose `where` names the version that the user has seen. */
export function unlessStale({ count }: { count: number }, noun: string): void {
  if (count > 0) return;
  throw new ConflictException(
    `Someone else has changed this ${noun} since you opened it, so your change was not saved. Load it again.`,
  );
}

/** For `catch`: turns one kind of broken constraint into words. */
export function clash(
  kind: keyof typeof VIOLATIONS,
  message: string,
): (error: { code?: string }) => never {
  return (error) => {
    throw error.code === VIOLATIONS[kind] ? new ConflictException(message) : error;
  };
}

/** Names in the audit the fields whose values differ, and not the values. */
export function noteChanges(actor: Actor, before: object, after: object): void {
  const old = new Map(Object.entries(before));
  const changed = Object.entries(after).filter(
    ([name, value]) =>
      name !== 'version' && JSON.stringify(old.get(name)) !== JSON.stringify(value),
  );
  actor.note({ detail: changed.map(([name]) => name).join(', ') });
}
