import { z } from 'zod';
import { pastDateSchema, sha256Schema } from './fields.js';
import { importedSchema } from './imported.js';
import { newPatientSchema } from './patient.js';
import { announcedFileSchema, ASSET_ROLES, isSingleRole } from './recording.js';
import { newRecordingSchema, recordingSchema } from './recording.js';

export const recordingImportSchema = newRecordingSchema
  .pick({ task: true, fps: true, orientation: true })
  .extend({
    key: sha256Schema.describe('Stands for the recording in its archive, and finds it again'),
    patient: newPatientSchema,
    date: pastDateSchema,
    imported: importedSchema,
    files: z
      .array(announcedFileSchema.extend({ role: z.enum(ASSET_ROLES), sha256: sha256Schema }))
      .max(20)
      .refine(
        (files) =>
          files[0]?.role === (files.some(({ role }) => role === 'video') ? 'video' : 'audio'),
        'must start with the video, or without one the audio',
      )
      .refine((files) => {
        const roles = files.map(({ role }) => role).filter(isSingleRole);
        return new Set(roles).size === roles.length;
      }, 'must have at most one video, audio and sidecar'),
  });
export type RecordingImport = z.infer<typeof recordingImportSchema>;

export const importStateSchema = z.object({
  recording: recordingSchema.nullable().describe('In a preview, null if the site lacks it'),
  isPatientNew: z.boolean(),
  notes: z.array(z.string()).describe('What someone should check'),
});
export type ImportState = z.infer<typeof importStateSchema>;
