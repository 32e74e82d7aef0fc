import type { Transaction } from '@rima/database';

type Owner = { readonly patientId: string } | null | undefined;

const patientId = { select: { patientId: true } } as const;
const session = { select: { session: patientId } } as const;
const recording = { recording: session } as const;

/** By the first word of a route: what its `:id` names, and whose it is, if the scope can see it. */
export const SUBJECTS: Record<
  string,
  { noun: string; find(db: Transaction, id: string): Promise<Owner> }
> = {
  patients: {
    noun: 'patient',
    find: async (db, id) =>
      (await db.patient.count({ where: { id } })) ? { patientId: id } : null,
  },
  sessions: {
    noun: 'session',
    find: (db, id) => db.session.findUnique({ where: { id }, ...patientId }),
  },
  interventions: {
    noun: 'intervention',
    find: (db, id) => db.intervention.findUnique({ where: { id }, ...patientId }),
  },
  enrolments: {
    noun: 'enrolment',
    find: (db, id) => db.enrolment.findUnique({ where: { id }, ...patientId }),
  },
  recordings: {
    noun: 'recording',
    find: async (db, id) => (await db.recording.findUnique({ where: { id }, ...session }))?.session,
  },
  assets: {
    noun: 'file',
    find: async (db, id) =>
      (await db.asset.findUnique({ where: { id }, select: recording }))?.recording.session,
  },
  analyses: {
    noun: 'analysis',
    find: async (db, id) =>
      (await db.job.findUnique({ where: { id }, select: recording }))?.recording.session,
  },
};
