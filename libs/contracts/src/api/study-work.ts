import { z } from 'zod';
import { TASK_NAMES } from '../clinical/vocabulary.js';
import { ORIENTATIONS } from '../geometry.js';
import { qualitySchema, resultSchema } from '../result.js';
import { analysisFileSchema } from './analysis.js';
import { VISIT_STATES } from './enrolment.js';
import { idSchema, listOf, oneOf, text, versionedSchema } from './fields.js';
import { scoresSchema } from './session.js';

export const TAKE_STATES = [
  'unreviewed',
  'accepted',
  'rejected',
  'waiting',
  'failed',
  'other-version',
] as const;
export type TakeState = (typeof TAKE_STATES)[number];

const quality = qualitySchema.shape.status;
const offset = z.coerce.number().int().min(0).max(1e9).default(0);
const version = versionedSchema.shape.version.describe('As last read; 0 if nothing was stored');

export const dashboardSchema = z.object({
  enrolment: z.array(
    z.object({ siteId: idSchema, armId: idSchema, withdrawn: z.boolean(), count: z.int() }),
  ),
  visits: z.array(
    z.object({
      siteId: idSchema,
      timepointId: idSchema,
      state: z.enum(VISIT_STATES),
      count: z.int(),
    }),
  ),
  takes: z.array(
    z.object({
      siteId: idSchema,
      quality: quality.nullable(),
      state: z.enum(TAKE_STATES),
      count: z.int(),
    }),
  ),
});
export type Dashboard = z.infer<typeof dashboardSchema>;

export const participantQuerySchema = z.strictObject({
  state: z.enum(VISIT_STATES).optional().describe('Only those with such a visit'),
  offset,
});
export type ParticipantQuery = z.infer<typeof participantQuerySchema>;

export const participantPageSchema = z.object({
  items: z.array(
    z.object({
      pseudonym: z.string(),
      siteId: idSchema,
      armId: idSchema,
      withdrawn: z.boolean(),
      visits: z.array(
        z.object({ timepointId: idSchema, state: z.enum(VISIT_STATES), day: z.int().nullable() }),
      ),
    }),
  ),
  total: z.int(),
});
export type ParticipantPage = z.infer<typeof participantPageSchema>;

export const takeQuerySchema = z.strictObject({ state: z.enum(TAKE_STATES).optional(), offset });
export type TakeQuery = z.infer<typeof takeQuerySchema>;

const takeSchema = z.object({
  pseudonym: z.string(),
  timepointId: idSchema,
  task: oneOf(TASK_NAMES),
  number: z.int().describe("Among the visit's takes of this task"),
  analysisId: idSchema.nullable(),
  quality: quality.nullable(),
  state: z.enum(TAKE_STATES),
  reason: z.string(),
  reviewVersion: z.int(),
});
export type TakeDto = z.infer<typeof takeSchema>;

export const takePageSchema = z.object({ items: z.array(takeSchema), total: z.int() });
export type TakePage = z.infer<typeof takePageSchema>;

export const studyAnalysisSchema = takeSchema.extend({
  result: resultSchema,
  files: z.array(analysisFileSchema),
});
export type StudyAnalysis = z.infer<typeof studyAnalysisSchema>;

export const reviewSchema = z
  .strictObject({ accepted: z.boolean(), reason: text(1000).default(''), version })
  .refine(({ accepted, reason }) => accepted || reason, {
    path: ['reason'],
    message: 'is needed to reject',
  });
export type Review = z.infer<typeof reviewSchema>;

const ratingItem = z.object({
  id: z.string().describe('Differs from rater to rater'),
  orientation: z.enum(ORIENTATIONS),
  hasSound: z.boolean(),
  hasVideo: z.boolean(),
  scores: scoresSchema.nullable(),
  version: z.int(),
});
export type RatingItem = z.infer<typeof ratingItem>;

export const ratingListSchema = listOf(ratingItem).extend({
  scales: z.array(z.string()),
  isLocked: z.boolean(),
});
export type RatingList = z.infer<typeof ratingListSchema>;

export const blindRatingSchema = z.strictObject({ scores: scoresSchema, version });
export type BlindRating = z.infer<typeof blindRatingSchema>;
