import { z } from 'zod';
import { INTERVENTIONS } from '../clinical/vocabulary.js';
import { dateSchema, idSchema, listOf, oneOf, text, versionedSchema } from './fields.js';

export const newInterventionSchema = z.strictObject({
  kind: oneOf(INTERVENTIONS),
  date: dateSchema,
  endDate: dateSchema.nullish().describe('For a course of treatment'),
  description: text(1000).default(''),
});
export type NewIntervention = z.infer<typeof newInterventionSchema>;

export const interventionChangeSchema = versionedSchema.extend({
  ...newInterventionSchema.partial().shape,
  description: text(1000).optional(),
});
export type InterventionChange = z.infer<typeof interventionChangeSchema>;

export const interventionSchema = z.object({
  id: idSchema,
  kind: oneOf(INTERVENTIONS),
  date: z.iso.date(),
  endDate: z.iso.date().nullable(),
  description: z.string(),
  version: z.int(),
});
export type InterventionDto = z.infer<typeof interventionSchema>;
export const interventionListSchema = listOf(interventionSchema);
