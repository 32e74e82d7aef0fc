import { z } from 'zod';

/** A value, with its standard deviation over `n` cycles or windows; or why there is none. */
export const measurementSchema = z.union([
  z.object({
    value: z.number(),
    sd: z.number().optional(),
    unit: z.string(),
    n: z.int().optional(),
    caveat: z.string().optional().describe('Why this value may be off; shown beside it'),
  }),
  z.object({ value: z.null(), reason: z.string() }),
]);
export type Measurement = z.infer<typeof measurementSchema>;

const frameRangeSchema = z.object({ start: z.int(), end: z.int() });

export const findingSchema = z.object({
  code: z.string().describe('Stable, for programs; for example "no-glottis"'),
  severity: z.enum(['note', 'review', 'unusable']),
  message: z.string().describe('What was found'),
  advice: z.string().describe('What to do about it'),
  frames: frameRangeSchema.optional(),
});
export type Finding = z.infer<typeof findingSchema>;

export const qualitySchema = z.object({
  status: z.enum(['good', 'review', 'unusable']),
  findings: z.array(findingSchema),
});
export type Quality = z.infer<typeof qualitySchema>;

export const resultSchema = z.object({
  schemaVersion: z.literal(1),
  notice: z.string(),
  parameters: z.record(z.string(), measurementSchema),
  quality: qualitySchema,
  recording: z
    .object({
      frames: z.int().describe('Frames analysed'),
      firstFrame: z.int(),
      width: z.int().optional(),
      height: z.int().optional(),
      fps: z.number().nullable().describe('The capture rate'),
      fpsSource: z.enum(['user', 'sidecar', 'header', 'time-stamps', 'time-column']).nullable(),
      steadyFrames: frameRangeSchema.nullable().describe('Where the parameters were measured'),
    })
    .optional(),
  audio: z
    .object({
      sampleRate: z.number(),
      channel: z.int(),
      referenceChannel: z.int().nullable(),
      firstFrameSample: z.number().nullable().describe('The sample of frame 0, if synchronised'),
      startSeconds: z.number().describe('Where the parameters were measured'),
      endSeconds: z.number(),
    })
    .optional(),
  provenance: z.object({
    inputs: z.array(z.object({ role: z.string(), sha256: z.string(), bytes: z.int() })),
    model: z.object({ name: z.string(), sha256: z.string(), provider: z.string() }).partial(),
    software: z.record(z.string(), z.string()),
    settings: z.record(z.string(), z.unknown()),
  }),
});
export type Result = z.infer<typeof resultSchema>;

/** Where a capture rate came from, in words that follow it. */
export const RATE_SOURCES = {
  user: 'as given',
  sidecar: 'from the sidecar',
  header: 'from the header',
  'time-stamps': "from the frames' time stamps",
  'time-column': 'from the time column',
} as const;
