import { z } from 'zod';
import { requiredText, text } from './fields.js';

const importedParameterSchema = z.object({
  signal: z.enum(['gaw', 'audio']),
  origin: z
    .enum(['table', 'masks'])
    .describe("A table that OpenHSV exported; or its masks, put through OpenHSV's formulas"),
  name: requiredText(60).describe("OpenHSV's own"),
  mean: z.number().nullable(),
  sd: z.number().nullable(),
});
export type ImportedParameter = z.infer<typeof importedParameterSchema>;

/** Stored as it is, with a recording that came from an archive. */
export const importedSchema = z.object({
  version: z.literal(1),
  from: z.enum(['openhsv', 'folder']),
  time: z.iso.time({ precision: 0 }).optional().describe("Of the recording, on the room's clock"),
  comment: text(5000).default(''),
  parameters: z
    .array(importedParameterSchema)
    .max(200)
    .default([])
    .describe('No analysis, study or comparison uses them'),
});
export type Imported = z.infer<typeof importedSchema>;
