import { createParamDecorator } from '@nestjs/common';
import { SERVER_TRAIL, type Database, type Transaction } from '@rima/database';
import { appendAudit, type AuditNote } from '../audit/append.js';
import type { Principal } from './principal.js';
import type { Role } from './rules.js';

export interface Place {
  readonly siteId?: string;
  readonly studyId?: string;
}

/** What a handler returns for slow work, such as a download, which must not hold the transaction. */
export type AfterCommit<Value> = () => Promise<Value>;

/**
 * One request's way to the database. Row-level security confines `db` to the site or the study
 * that was entered, so queries need no filter of their own. The audit entry is part of the transaction.
 */
export class Actor {
  role?: Role;
  private place: Place = {};
  private entry: AuditNote = {};
  private readonly followUps: (() => void)[] = [];

  private constructor(
    private readonly database: Database,
    readonly db: Transaction,
    readonly principal: Principal,
  ) {}

  /** Runs `work` in a transaction, and audits it under `action` unless it throws. */
  static async run<Value>(
    database: Database,
    principal: Principal,
    action: string,
    work: (actor: Actor) => Promise<Value>,
  ): Promise<Value> {
    const [actor, value] = await database.$transaction(async (db) => {
      const actor = new Actor(database, db, principal);
      const value = await work(actor);
      await actor.audit(action);
      return [actor, value] as const;
    });
    for (const followUp of actor.followUps) followUp();
    return value;
  }

  get userId(): string {
    return this.principal.user.id;
  }

  get siteId(): string {
    if (!this.place.siteId) throw new Error('This request works in no site');
    return this.place.siteId;
  }

  get studyId(): string {
    if (!this.place.studyId) throw new Error('This request works in no study');
    return this.place.studyId;
  }

  /** Exactly one of the two ids. */
  get where(): { siteId: string } | { studyId: string } {
    return this.place.studyId ? { studyId: this.studyId } : { siteId: this.siteId };
  }

  async enter(place: Place): Promise<void> {
    this.place = place;
    // Compiling a query takes longer than any of ours runs.
    await this.db.$executeRaw`SELECT set_config('rima.user', ${this.userId}, true),
      set_config('rima.site', ${place.siteId ?? ''}, true),
      set_config('rima.study', ${place.studyId ?? ''}, true),
      set_config('rima.script', ${String(this.principal.tokenId !== null)}, true), set_config('jit', 'off', true)`;
  }

  /** Adds to the audit entry. Patients add up; the rest is replaced. */
  note({ patientIds = [], ...rest }: AuditNote): void {
    const all = new Set([...(this.entry.patientIds ?? []), ...patientIds]);
    this.entry = { ...this.entry, ...rest, patientIds: [...all] };
  }

  onCommit(followUp: () => void): void {
    this.followUps.push(followUp);
  }

  /** A later transaction in the same place and on the same subject, with an entry of its own. */
  again<Value>(action: string, work: (actor: Actor) => Promise<Value>): Promise<Value> {
    return Actor.run(this.database, this.principal, action, async (actor) => {
      await actor.enter(this.place);
      actor.note(this.entry);
      return work(actor);
    });
  }

  private async audit(action: string): Promise<void> {
    if (this.entry.isRoutine) return;
    const { alsoIn = [], ...entry } = { ...this.entry, action, tokenId: this.principal.tokenId };
    const own = this.place.siteId ?? this.place.studyId ?? SERVER_TRAIL;
    // Always in one order, so that two requests never wait for each other's trails.
    for (const trail of [...new Set([own, ...alsoIn])].sort()) {
      await appendAudit(this.db, trail, trail === own ? entry : { ...entry, patientIds: [] });
    }
  }
}

export const CurrentActor = createParamDecorator((_, context): Actor => {
  const { actor } = context.switchToHttp().getRequest<{ actor?: Actor }>();
  if (!actor) throw new Error('Only a route that is marked with Requires has an actor');
  return actor;
});
