import { z } from 'zod';
import { DIAGNOSES, SEXES } from '../clinical/vocabulary.js';
import {
  dateSchema,
  idSchema,
  listOf,
  oneOf,
  pastDateSchema,
  requiredText,
  text,
  versionedSchema,
} from './fields.js';

const recordNumber = requiredText(100).describe('Unique within the site');

export const newPatientSchema = z.strictObject({
  familyName: requiredText(200).describe('Or a pseudonym'),
  givenName: text(200).default(''),
  birthDate: pastDateSchema.optional(),
  recordNumber: recordNumber.optional(),
  sex: oneOf(SEXES).optional(),
});
export type NewPatient = z.infer<typeof newPatientSchema>;

export const patientChangeSchema = versionedSchema.extend({
  familyName: requiredText(200).optional(),
  givenName: text(200).optional(),
  birthDate: pastDateSchema.nullish(),
  recordNumber: recordNumber.nullish(),
  sex: oneOf(SEXES).nullish(),
});
export type PatientChange = z.infer<typeof patientChangeSchema>;

export const patientSchema = z.object({
  id: idSchema,
  siteId: idSchema,
  familyName: z.string(),
  givenName: z.string(),
  birthDate: z.iso.date().nullable(),
  recordNumber: z.string().nullable(),
  sex: oneOf(SEXES).nullable(),
  synthetic: z.boolean().describe('No person: holds the sample recordings'),
  mergedIntoId: idSchema.nullable().describe('The patient who now holds all that this one held'),
  version: z.int(),
});
export type PatientDto = z.infer<typeof patientSchema>;
export const patientsSchema = listOf(patientSchema);

export const patientSearchSchema = z.strictObject({
  query: text(200).default('').describe('Each word must match a name, record number or birth date'),
  diagnosis: oneOf(DIAGNOSES).optional(),
  studyId: idSchema.optional(),
  visitFrom: dateSchema.optional(),
  visitTo: dateSchema.optional(),
  offset: z.int().min(0).max(1e9).default(0),
  limit: z.int().min(1).max(200).default(50),
});
export type PatientSearch = z.infer<typeof patientSearchSchema>;

export const patientListSchema = z.object({
  items: z.array(patientSchema.extend({ match: z.enum(['exact', 'start', 'similar']) })),
  total: z.int(),
  more: z.boolean().describe('Whether the count stopped before the end'),
});
export type PatientList = z.infer<typeof patientListSchema>;

export const mergeSchema = z.strictObject({
  duplicateId: idSchema.describe('Gives up all that it holds'),
});
export type Merge = z.infer<typeof mergeSchema>;

export const erasureSchema = z.strictObject({
  familyName: text(200).describe("The patient's, to confirm"),
});
export type Erasure = z.infer<typeof erasureSchema>;

export function patientName({
  familyName,
  givenName,
}: {
  familyName: string;
  givenName: string;
}): string {
  return givenName ? `${familyName}, ${givenName}` : familyName;
}
