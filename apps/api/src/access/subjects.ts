import type { Transaction } from '@rima/database';

type Owner = { readonly patientId: string } | null | undefined;

const patientId = { select: { patientId: true } } as const;
const session = { select: { session: patientId } } as const;
const recording = { recording: session } as const;

interface Subject {
  noun: string;
  find(db: Transaction, id: string): Promise<Owner>;
}

const RECORDS = {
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
  'exercise-takes': {
    noun: 'take',
    find: async (db, id) =>
      (await db.exerciseTake.findUnique({ where: { id }, ...session }))?.session,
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
} satisfies Record<string, Subject>;

/** By the start of a route: what its `:id` names, and whose it is, if the scope can see it. */
export const SUBJECTS: Record<string, Subject> = {
  ...RECORDS,
  'fhir/Patient': { ...RECORDS.patients, noun: 'Patient' },
  'fhir/Encounter': { ...RECORDS.sessions, noun: 'Encounter' },
  'fhir/DiagnosticReport': { ...RECORDS.recordings, noun: 'DiagnosticReport' },
  'fhir/Media': { ...RECORDS.assets, noun: 'Media' },
  'fhir/Observation': {
    noun: 'Observation',
    find: async (db, id) =>
      (await RECORDS.recordings.find(db, id)) ?? RECORDS.sessions.find(db, id),
  },
};
