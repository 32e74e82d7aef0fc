import { z } from 'zod';
import { idSchema } from './fields.js';

export const auditQuerySchema = z.strictObject({
  before: z.coerce
    .number()
    .int()
    .min(1)
    .max(2e9)
    .optional()
    .describe('Only entries with a lower number'),
  patientId: idSchema.optional(),
  userId: idSchema.optional(),
  kind: z.enum(['read', 'change', 'export', 'refused']).optional(),
});
export type AuditQuery = z.infer<typeof auditQuerySchema>;

export const auditPageSchema = z.object({
  items: z.array(
    z.object({
      number: z.int(),
      at: z.iso.datetime(),
      user: z.object({ id: idSchema, name: z.string() }).nullable(),
      token: z.string().nullable().describe("The token's name, if one was used"),
      action: z.string(),
      refused: z.boolean(),
      subjectId: idSchema.nullable(),
      patientIds: z.array(idSchema),
      patientName: z.string().nullable().describe('If there is one patient, who is not erased'),
      detail: z.string(),
      hash: z.string(),
    }),
  ),
  more: z.boolean(),
});
export type AuditPage = z.infer<typeof auditPageSchema>;
