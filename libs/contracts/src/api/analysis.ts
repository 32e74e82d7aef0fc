import { z } from 'zod';
import { ORIENTATIONS } from '../geometry.js';
import { qualitySchema, resultSchema } from '../result.js';
import { idSchema } from './fields.js';

const frameNumber = z.int('must be a whole number').min(0, 'must be 0 or more');
const frameRange = z
  .strictObject({ start: frameNumber, end: frameNumber.describe('The first frame left out') })
  .refine(({ start, end }) => start < end, 'must end after the first frame');

const pixels = z.int().min(0).max(16_384);
const box = z.strictObject({ x: pixels, y: pixels, width: pixels, height: pixels });
const place = z.number().min(-16_384).max(16_384);

export const MOST_PAINTED_FRAMES = 200;

const paintedFrameSchema = z.strictObject({
  frame: frameNumber,
  runs: z
    .array(
      z
        .int()
        .min(0)
        .max(2 ** 28),
    )
    .max(8000, 'must have at most 8,000 runs')
    .describe(
      'The whole mask, row by row: pixels outside, inside, outside and so on. Empty for a closed glottis',
    ),
});
export type PaintedFrame = z.infer<typeof paintedFrameSchema>;

/** Among the files of an analysis. */
export const paintedFileNames = (frame: number): { picture: string; mask: string } => ({
  picture: `painted-${frame}.png`,
  mask: `painted-${frame}_seg.png`,
});

export const analysisSettingsSchema = z.strictObject({
  fps: z
    .number()
    .min(1, 'must be at least 1 frame a second')
    .max(1e6, 'must be at most 1,000,000 frames a second')
    .optional()
    .describe('The capture rate, in frames a second'),
  orientation: z.enum(ORIENTATIONS).optional(),
  frames: frameRange.optional().describe('The frames to analyse; else all'),
  steady: frameRange.optional().describe('Where to measure; else the steadiest stretch'),
  seconds: z
    .strictObject({ start: z.number().min(0, 'must be 0 or more'), end: z.number() })
    .refine(({ start, end }) => start < end, 'must end after its start')
    .optional()
    .describe('Where to measure a recording of sound alone; else all its phonation'),
  roi: box.optional().describe('Only this part of the picture is searched'),
  midline: z
    .strictObject({
      frame: frameNumber,
      line: z.tuple([place, place, place, place]).describe('Posterior x, y, then anterior x, y'),
    })
    .optional()
    .describe('Where it lies in this frame; in the others it keeps its place on the glottis'),
  painted: z
    .array(paintedFrameSchema)
    .max(MOST_PAINTED_FRAMES, `must have at most ${MOST_PAINTED_FRAMES} frames`)
    .optional()
    .describe("Masks in place of the network's"),
  openhsv: z.boolean().optional().describe("Adds OpenHSV's own definitions"),
  ignoreAudio: z.boolean().optional().describe('Leaves the audio file out'),
});
export type AnalysisSettings = z.infer<typeof analysisSettingsSchema>;

export const progressSchema = z.object({
  stage: z.string(),
  done: z.number(),
  total: z.number().nullable(),
});
export type JobProgress = z.infer<typeof progressSchema>;

export const analysisSummarySchema = z.object({
  id: idSchema,
  recordingId: idSchema,
  createdAt: z.iso.datetime(),
  settings: analysisSettingsSchema.extend({
    painted: z
      .array(z.object({ frame: frameNumber }))
      .optional()
      .describe('Without their runs, which the analysis itself gives'),
  }),
  status: z.enum(['queued', 'running', 'done', 'failed']),
  progress: progressSchema.nullable(),
  error: z.string().nullable().describe('Why it failed'),
  fault: z.enum(['recording', 'server', 'cancelled']).nullable().describe('The kind of failure'),
  quality: qualitySchema.shape.status.nullable(),
  reviews: z.array(z.object({ studyId: idSchema, accepted: z.boolean(), reason: z.string() })),
});
export type AnalysisSummary = z.infer<typeof analysisSummarySchema>;

export const analysisFileSchema = z.object({
  name: z.string(),
  bytes: z.int(),
  sha256: z.string(),
});
export type AnalysisFile = z.infer<typeof analysisFileSchema>;

export const analysisSchema = analysisSummarySchema.extend({
  settings: analysisSettingsSchema,
  result: resultSchema.nullable(),
  files: z.array(analysisFileSchema),
});
export type AnalysisDto = z.infer<typeof analysisSchema>;

/** An entry of an analysis's stored list of files. */
export interface StoredFile extends AnalysisFile {
  readonly objectKey: string;
}

export const catalogueSchema = z.object({
  items: z.array(
    z.object({
      id: z.string(),
      name: z.string(),
      group: z.string(),
      unit: z.string(),
      definition: z.string(),
      reference: z.string(),
      comparable: z.boolean().describe('Whether it can be compared across sessions'),
      headline: z.boolean().optional(),
      defect: z.string().optional(),
    }),
  ),
});
