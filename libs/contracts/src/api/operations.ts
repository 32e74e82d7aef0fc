import { z } from 'zod';
import { idSchema } from './fields.js';

export const readinessSchema = z.object({
  status: z.enum(['ready', 'degraded']).describe('Degraded: analyses wait, and all else works'),
  queue: z.boolean(),
  workers: z.int(),
});
export type Readiness = z.infer<typeof readinessSchema>;

export const JOB_STATES = [
  'running',
  'waiting',
  'bulk',
  'serverFault',
  'recordingFault',
  'cancelled',
] as const;
export type JobState = (typeof JOB_STATES)[number];

const workerStateSchema = z.enum(['idle', 'busy', 'draining', 'silent']);
export type WorkerState = z.infer<typeof workerStateSchema>;

export const operationsSchema = z.object({
  services: z.object({ queue: z.boolean(), store: z.boolean() }).describe('Whether each answers'),
  jobs: z.array(
    z.object({ state: z.enum(JOB_STATES), count: z.int(), oldest: z.iso.datetime().nullable() }),
  ),
  workers: z.array(
    z.object({
      id: idSchema,
      host: z.string(),
      software: z.string(),
      state: workerStateSchema,
      startedAt: z.iso.datetime(),
      seenAt: z.iso.datetime(),
    }),
  ),
  storage: z.object({
    countedAt: z.iso.datetime(),
    databaseBytes: z.number(),
    freeBytes: z.number().nullable().describe("Of the data folder's disk; null with S3"),
    sites: z.array(
      z.object({
        id: idSchema,
        name: z.string(),
        recordings: z.int(),
        originalBytes: z.number(),
        resultBytes: z.number(),
      }),
    ),
  }),
});
export type Operations = z.infer<typeof operationsSchema>;

export const retrySchema = z.strictObject({
  fault: z.enum(['server', 'cancelled']).describe('Of cancelled jobs, only bulk work'),
});
export type Retry = z.infer<typeof retrySchema>;

export const jobCountSchema = z.object({ count: z.int() });
export type JobCount = z.infer<typeof jobCountSchema>;
