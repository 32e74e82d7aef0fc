import { z } from 'zod';
import { OUTCOMES } from '../clinical/outcomes.js';
import { RATER_SCALES } from '../clinical/scales.js';
import { TASK_NAMES } from '../clinical/vocabulary.js';
import { idSchema, oneOf } from './fields.js';

/** Before a scale's id, it names the mean of the blinded raters in place of the clinician's score. */
export const BLINDED = 'blinded.';

const blindedOutcomes = RATER_SCALES.filter(({ isOrdered }) => isOrdered).map(
  ({ id }) => BLINDED + id,
);

export const resultsQuerySchema = z.strictObject({
  outcome: z.enum(
    [...OUTCOMES.map(({ id }) => id), ...blindedOutcomes],
    'must be a parameter or a rating that can be compared across sessions',
  ),
  task: oneOf(TASK_NAMES).optional().describe("Else the study's first"),
  analyses: z.enum(['accepted', 'not-rejected']).default('accepted'),
});
export type ResultsQuery = z.infer<typeof resultsQuerySchema>;

const estimate = z.object({
  value: z.number(),
  low: z.number().nullable().describe('Of the 95 % confidence interval'),
  high: z.number().nullable(),
  p: z.number().nullable().describe('Two-sided; only of a change or a difference'),
});
export type EstimateDto = z.infer<typeof estimate>;

const groupMean = estimate.extend({ n: z.int(), sd: z.number().nullable() }).nullable();
export type GroupMean = z.infer<typeof groupMean>;

export const studyResultsSchema = z.object({
  timepoints: z.array(
    z.object({
      timepointId: idSchema,
      arms: z.array(
        z.object({
          armId: idSchema,
          mean: groupMean,
          change: groupMean.describe('Paired, since the first timepoint'),
          changeOverFirstArm: estimate.nullable(),
        }),
      ),
      sites: z.array(z.object({ siteId: idSchema, mean: groupMean })),
      sitesP: z.number().nullable(),
    }),
  ),
  warnings: z.array(z.string()),
  method: z.string(),
});
export type StudyResults = z.infer<typeof studyResultsSchema>;

export const agreementSchema = z.object({
  raters: z.array(z.object({ code: z.string(), name: z.string(), rated: z.int() })),
  scales: z.array(
    z.object({
      scale: z.string(),
      recordings: z.int().describe('Scored by two raters or more'),
      alpha: z.number().nullable(),
      pairs: z.array(
        z.object({
          raters: z.array(z.string()),
          n: z.int(),
          equalShare: z.number(),
          kappa: z.number().nullable(),
        }),
      ),
    }),
  ),
  warnings: z.array(z.string()),
  method: z.string(),
});
export type Agreement = z.infer<typeof agreementSchema>;

export const exportQuerySchema = z.strictObject({
  format: z.enum(['csv', 'spss', 'excel']).describe('csv and spss give a ZIP file'),
});
export type ExportQuery = z.infer<typeof exportQuerySchema>;
