import { z } from 'zod';
import { TASK_NAMES } from '../clinical/vocabulary.js';
import { idSchema, oneOf } from './fields.js';

export const worklistQuerySchema = z.strictObject({
  seen: z.enum(['true', 'false']).optional().describe('The ones last marked as seen'),
});
export type WorklistQuery = z.infer<typeof worklistQuerySchema>;

const worklistItemSchema = z.object({
  recordingId: idSchema,
  sessionId: idSchema,
  patientId: idSchema,
  familyName: z.string(),
  givenName: z.string(),
  birthDate: z.iso.date().nullable(),
  date: z.iso.date().describe("The session's"),
  task: oneOf(TASK_NAMES),
  createdAt: z.iso.datetime(),
  state: z.enum(['incomplete', 'analysing', 'failed', 'rejected', 'unusable', 'review', 'good']),
  detail: z.string().describe("The failure, the rejection's reason or the gravest finding"),
  isSeen: z.boolean(),
  version: z.int().describe("The recording's"),
});
export type WorklistItem = z.infer<typeof worklistItemSchema>;

export const worklistSchema = z.object({
  items: z.array(worklistItemSchema).describe('At most 100, the newest first'),
  total: z.int(),
});
export type Worklist = z.infer<typeof worklistSchema>;

export const seenSchema = z.strictObject({ seen: z.boolean() });
export type Seen = z.infer<typeof seenSchema>;
