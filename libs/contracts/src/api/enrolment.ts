import { z } from 'zod';
import {
  dateSchema,
  idSchema,
  listOf,
  pastDateSchema,
  requiredText,
  text,
  versionedSchema,
} from './fields.js';

export const VISIT_STATES = ['done', 'outside', 'due', 'missed', 'upcoming', 'withdrawn'] as const;
export type VisitState = (typeof VISIT_STATES)[number];

export const newEnrolmentSchema = z.strictObject({
  studyId: idSchema,
  armId: idSchema,
  consentDate: pastDateSchema,
  consentForm: requiredText(100).describe('The version of the form that was signed'),
  startDate: dateSchema.describe('Day 0 of the timepoints'),
});
export type NewEnrolment = z.infer<typeof newEnrolmentSchema>;

const withdrawal = z.strictObject({
  date: pastDateSchema,
  reason: text(1000).default('').describe('Stays at the site'),
  keepData: z.boolean().describe('Whether the study may use what it got up to that day'),
});

export const enrolmentChangeSchema = versionedSchema.extend({
  ...newEnrolmentSchema.omit({ studyId: true }).partial().shape,
  withdrawal: withdrawal.nullish(),
  visits: z
    .record(idSchema, idSchema.nullable())
    .optional()
    .describe('Sessions by timepoint, in place of those that the windows chose; null for none'),
});
export type EnrolmentChange = z.infer<typeof enrolmentChangeSchema>;

const scheduledVisit = z.object({
  timepointId: idSchema,
  timepoint: z.string(),
  from: z.iso.date(),
  to: z.iso.date(),
  state: z.enum(VISIT_STATES).describe('"outside" is done, but outside its window'),
  sessionId: idSchema.nullable(),
});
export type ScheduledVisit = z.infer<typeof scheduledVisit>;

export const enrolmentSchema = z.object({
  ...newEnrolmentSchema.shape,
  id: idSchema,
  patientId: idSchema,
  pseudonym: z.string(),
  withdrawal: withdrawal.nullable(),
  visits: z.array(scheduledVisit),
  version: z.int(),
});
export type EnrolmentDto = z.infer<typeof enrolmentSchema>;
export const enrolmentListSchema = listOf(enrolmentSchema);

const dueVisit = scheduledVisit.extend({
  patientId: idSchema,
  familyName: z.string(),
  givenName: z.string(),
  study: z.string(),
  pseudonym: z.string(),
});
export type DueVisit = z.infer<typeof dueVisit>;
export const dueVisitListSchema = listOf(dueVisit);
