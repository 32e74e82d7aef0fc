import { z } from 'zod';
import { TASK_NAMES } from '../clinical/vocabulary.js';
import { ORIENTATIONS } from '../geometry.js';
import { analysisSettingsSchema, analysisSummarySchema } from './analysis.js';
import { idSchema, oneOf, requiredText, sha256Schema, versionedSchema } from './fields.js';
import { importedSchema } from './imported.js';

const SINGLE_ROLES = ['video', 'audio', 'sidecar'] as const;
const OTHER_ROLES = ['snapshot', 'companion'] as const;
export const ASSET_ROLES = [...SINGLE_ROLES, ...OTHER_ROLES] as const;

/** Whether a recording has at most one such file. */
export const isSingleRole = (role: string): role is (typeof SINGLE_ROLES)[number] =>
  SINGLE_ROLES.some((single) => single === role);

export const announcedFileSchema = z.strictObject({
  fileName: requiredText(255),
  bytes: z.int().min(1, 'the file is empty'),
  sha256: sha256Schema.optional().describe('If given, other content is refused'),
});

export const newRecordingSchema = z.strictObject({
  task: oneOf(TASK_NAMES).default('sustained-habitual'),
  fps: analysisSettingsSchema.shape.fps,
  orientation: z.enum(ORIENTATIONS).default('posterior-top'),
  video: announcedFileSchema
    .optional()
    .describe('Also a ZIP archive of numbered pictures. Without it, the audio is measured alone'),
  audio: announcedFileSchema.optional(),
  sidecar: announcedFileSchema
    .optional()
    .describe("Photron's .cih or .cihx, or OpenHSV's .meta file of this video"),
  others: z
    .array(announcedFileSchema.extend({ role: z.enum(OTHER_ROLES).default('companion') }))
    .optional()
    .describe('Further files. Their assets keep this order within each role'),
});
export type NewRecording = z.infer<typeof newRecordingSchema>;

export const recordingChangeSchema = versionedSchema.extend({
  task: oneOf(TASK_NAMES).optional(),
  sessionId: idSchema.optional().describe("Moves it, also to another patient's session"),
});
export type RecordingChange = z.infer<typeof recordingChangeSchema>;

export const assetSchema = z.object({
  id: idSchema,
  role: z.enum(ASSET_ROLES),
  fileName: z.string(),
  bytes: z.int(),
  stored: z.boolean(),
  sha256: z.string().nullable().describe('Of the stored content'),
});
export type AssetDto = z.infer<typeof assetSchema>;

export const recordingSchema = z.object({
  id: idSchema,
  sessionId: idSchema,
  createdAt: z.iso.datetime(),
  task: oneOf(TASK_NAMES),
  fps: z.number().nullable().describe('The capture rate given with the upload'),
  orientation: z.enum(ORIENTATIONS),
  synthetic: z.boolean(),
  imported: importedSchema.nullable().describe('What came with it from an archive'),
  complete: z.boolean().describe('Whether every asset is stored'),
  isSeen: z.boolean().describe('Marked so since its newest analysis or rejection'),
  assets: z.array(assetSchema),
  analyses: z.array(analysisSummarySchema).describe('The newest first'),
  version: z.int(),
});
export type RecordingDto = z.infer<typeof recordingSchema>;

/** The sample has no files until it is drawn. */
export const hasVideo = ({ assets }: Pick<RecordingDto, 'assets'>): boolean =>
  assets.length === 0 || assets.some(({ role }) => role === 'video');

export const recordingListSchema = z.object({ items: z.array(recordingSchema) });
export type RecordingList = z.infer<typeof recordingListSchema>;
