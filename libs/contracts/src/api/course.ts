import { z } from 'zod';
import { DIAGNOSES, SEXES, TASK_NAMES } from '../clinical/vocabulary.js';
import { idSchema, oneOf } from './fields.js';

const task = oneOf(TASK_NAMES);

const readingSchema = z.object({
  value: z.number().describe("The mean of the session's takes, or its score"),
  takes: z.array(z.number()),
});

const changeSchema = z.object({
  difference: z.number(),
  noiseLimit: z
    .number()
    .nullable()
    .describe('Null without repeated takes of the same task and version'),
  exceedsNoise: z.boolean().nullable(),
});
export type Change = z.infer<typeof changeSchema>;

const measuredSessionSchema = z.object({
  id: idSchema,
  date: z.iso.date(),
  task: task.nullable().describe('Null if it has only ratings'),
  analyses: z.array(z.object({ id: idSchema, recordingId: idSchema })),
});

export const courseQuerySchema = z.strictObject({
  task: task.optional().describe('Else the one that most sessions have'),
});
export type CourseQuery = z.infer<typeof courseQuerySchema>;

export const courseSchema = z.object({
  task: task.nullable(),
  tasks: z.array(task).describe('All that the patient has been measured in'),
  sessions: z.array(measuredSessionSchema),
  series: z
    .record(
      z.string(),
      z.array(
        readingSchema.extend({
          sessionId: idSchema,
          date: z.iso.date(),
          change: changeSchema.nullable(),
        }),
      ),
    )
    .describe('By outcome; each change is since the point before'),
  warnings: z.array(z.string()),
  method: z.string(),
});
export type Course = z.infer<typeof courseSchema>;

export const comparisonQuerySchema = courseQuerySchema.extend({ from: idSchema, to: idSchema });
export type ComparisonQuery = z.infer<typeof comparisonQuerySchema>;

export const comparisonSchema = z.object({
  from: measuredSessionSchema,
  to: measuredSessionSchema,
  tasks: z.array(task).describe('Those that both sessions have'),
  rows: z.array(
    z.object({
      outcome: z.string(),
      from: readingSchema.nullable(),
      to: readingSchema.nullable(),
      change: changeSchema.nullable(),
    }),
  ),
  warnings: z.array(z.string()),
  method: z.string(),
});
export type Comparison = z.infer<typeof comparisonSchema>;

export const previousVisitSchema = z.object({
  date: z.iso.date().nullable().describe('Null if no earlier visit has a usable take of the task'),
  sessionId: idSchema.nullable(),
  values: z
    .record(z.string(), z.object({ value: z.number(), change: changeSchema.nullable() }))
    .describe("By parameter: the mean of that visit's takes, and this analysis's change from it"),
  warnings: z.array(z.string()),
});
export type PreviousVisit = z.infer<typeof previousVisitSchema>;

const age = z.int().min(0).max(130).optional();

export const cohortSchema = z
  .strictObject({
    task,
    diagnosis: oneOf(DIAGNOSES).optional(),
    sex: oneOf(SEXES).optional(),
    ageFrom: age,
    ageTo: age,
    studyId: idSchema.optional().describe("Only this site's participants in it"),
    exceptPatientId: idSchema.optional(),
  })
  .refine(({ ageFrom = 0, ageTo = Infinity }) => ageFrom <= ageTo, {
    path: ['ageTo'],
    message: 'must not be below the lowest age',
  });
export type Cohort = z.infer<typeof cohortSchema>;

export const referenceRangesSchema = z.object({
  patients: z.int(),
  ranges: z.record(
    z.string(),
    z.object({
      n: z.int(),
      percent: z.int(),
      low: z.number(),
      median: z.number(),
      high: z.number(),
    }),
  ),
  warnings: z.array(z.string()),
  method: z.string(),
});
export type ReferenceRanges = z.infer<typeof referenceRangesSchema>;
