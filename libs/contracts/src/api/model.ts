import { z } from 'zod';
import { idSchema, requiredText } from './fields.js';

export const MOST_MODEL_BYTES = 50_000_000;

export const newModelSchema = z.strictObject({ name: requiredText(100) });
export type NewModel = z.infer<typeof newModelSchema>;

export const modelSchema = z.object({
  id: idSchema,
  name: z.string(),
  sha256: z.string(),
  bytes: z.int(),
  createdAt: z.iso.datetime(),
  state: z.enum(['checking', 'ready', 'refused']),
  problem: z.string().nullable().describe('Why it was refused'),
  isActive: z.boolean(),
});
export type ModelDto = z.infer<typeof modelSchema>;

export const modelListSchema = z.object({
  items: z.array(modelSchema).describe("The newest first. With none active, the server's is used"),
  correctedFrames: z.int().describe('How many painted frames the site can export'),
});
export type ModelList = z.infer<typeof modelListSchema>;

export const activeModelSchema = z.strictObject({
  modelId: idSchema.nullable().describe("Null for the server's own"),
});
export type ActiveModel = z.infer<typeof activeModelSchema>;
