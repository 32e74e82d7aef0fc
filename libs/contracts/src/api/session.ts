import { z } from 'zod';
import { SCALES } from '../clinical/scales.js';
import { DIAGNOSES } from '../clinical/vocabulary.js';
import { dateSchema, idSchema, listOf, oneOf, setOf, text, versionedSchema } from './fields.js';

export const scoresSchema = z
  .strictObject(
    Object.fromEntries(
      SCALES.map(({ id, most }) => {
        const error = `must be a whole number from 0 to ${most}`;
        return [id, z.int(error).min(0, error).max(most, error).optional()];
      }),
    ),
  )
  .describe('Scores by scale. They replace all the earlier ones');
export type Scores = z.infer<typeof scoresSchema>;

export const newSessionSchema = z.strictObject({
  date: dateSchema,
  notes: text(5000).default(''),
  diagnoses: setOf(oneOf(DIAGNOSES)).default([]),
  ratings: scoresSchema.default({}),
});
export type NewSession = z.infer<typeof newSessionSchema>;

export const sessionChangeSchema = versionedSchema.extend({
  date: dateSchema.optional(),
  notes: text(5000).optional(),
  diagnoses: setOf(oneOf(DIAGNOSES)).optional(),
  ratings: scoresSchema.optional(),
});
export type SessionChange = z.infer<typeof sessionChangeSchema>;

export const sessionSchema = z.object({
  id: idSchema,
  patientId: idSchema,
  date: z.iso.date(),
  notes: z.string(),
  diagnoses: z.array(oneOf(DIAGNOSES)),
  ratings: scoresSchema,
  recordingCount: z.int(),
  version: z.int(),
});
export type SessionDto = z.infer<typeof sessionSchema>;

export const sessionListSchema = listOf(sessionSchema);
export type SessionList = z.infer<typeof sessionListSchema>;
