import { ASSET_ROLES, takeDetailsSchema, takePatientSchema } from '@rima/contracts';
import { z } from 'zod';

const fileSchema = z.object({
  role: z.enum(ASSET_ROLES),
  name: z.string(),
  bytes: z.int(),
  sha256: z.string(),
});
export type TakeFile = z.infer<typeof fileSchema>;

/** With no patient, a take waits in the inbox. */
export const detailsSchema = takeDetailsSchema.extend({
  patient: takePatientSchema.nullable(),
  /** Tells takes in the inbox apart, such as by a file's first name. It stays on this computer. */
  label: z.string().default(''),
});
export type TakeDetails = z.input<typeof detailsSchema>;

export const manifestSchema = detailsSchema.extend({
  id: z.uuid(),
  savedAt: z.iso.datetime(),
  files: z.array(fileSchema),
  /** Why it cannot be sent as it is, and what to do. */
  problem: z.string().nullable(),
  /** Set once the server has confirmed every file. */
  recordingId: z.uuid().nullable(),
});
export type Manifest = z.infer<typeof manifestSchema>;

export interface Take extends Manifest {
  /** A held take has a `problem`. Of a delivered one, only this note is left. */
  readonly state: 'inbox' | 'waiting' | 'held' | 'delivered';
  readonly bytes: number;
}

export function toTake(manifest: Manifest): Take {
  const bytes = manifest.files.reduce((sum, file) => sum + file.bytes, 0);
  return { ...manifest, bytes, state: stateOf(manifest) };
}

function stateOf({ recordingId, problem, patient }: Manifest): Take['state'] {
  if (recordingId) return 'delivered';
  if (problem) return 'held';
  return patient ? 'waiting' : 'inbox';
}
