import { SERVER_TRAIL, type Transaction } from '@rima/database';

export interface AuditNote {
  readonly subjectId?: string;
  readonly patientIds?: readonly string[];
  /** It can never be erased, so it must say nothing about a patient. */
  readonly detail?: string;
  readonly refused?: boolean;
  /** Leaves the entry out. Only for what touches no patient and comes all day, such as a heartbeat. */
  readonly isRoutine?: boolean;
  /** Other trails that get the entry too, without its patients. */
  readonly alsoIn?: readonly string[];
}

/** The database leaves out a read or a list that repeats a recent entry in every field. */
export async function appendAudit(
  db: Transaction,
  trail: string,
  entry: Omit<AuditNote, 'alsoIn'> & { readonly action: string; readonly tokenId?: string | null },
): Promise<void> {
  const {
    action,
    tokenId = null,
    refused = false,
    subjectId = null,
    patientIds = [],
    detail = '',
  } = entry;
  await db.$executeRaw`SELECT append_audit(${trail}::uuid, ${tokenId}::uuid, ${action}, ${refused},
    ${subjectId}::uuid, ${patientIds}::uuid[], ${detail})`;
}

/** For what happens before there is a sign-in. `db` must be a transaction. */
export async function auditAs(
  db: Transaction,
  userId: string | undefined,
  entry: Parameters<typeof appendAudit>[2],
  trail = SERVER_TRAIL,
): Promise<void> {
  await db.$executeRaw`SELECT set_config('rima.user', ${userId ?? ''}, true)`;
  await appendAudit(db, trail, entry);
}
