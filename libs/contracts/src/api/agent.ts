import { z } from 'zod';
import { dateSchema, idSchema, listOf, requiredText, sha256Schema, text } from './fields.js';
import { newPatientSchema } from './patient.js';
import {
  announcedFileSchema,
  ASSET_ROLES,
  assetSchema,
  isSingleRole,
  newRecordingSchema,
} from './recording.js';

export const HEARTBEAT_SECONDS = 30;

export const agentPatientSchema = newPatientSchema.extend({ id: idSchema });
export type AgentPatient = z.infer<typeof agentPatientSchema>;

export const agentPatientsSchema = listOf(agentPatientSchema);

export const agentSearchSchema = z.strictObject({ query: text(200) });

export const takePatientSchema = agentPatientSchema.extend({
  isNew: z
    .boolean()
    .describe("Entered while the server was down. The id is then the agent's own for this person"),
});
export type TakePatient = z.infer<typeof takePatientSchema>;

export const takeDetailsSchema = newRecordingSchema
  .pick({ task: true, fps: true, orientation: true })
  .extend({ date: dateSchema.describe("The visit's day, in the room's time zone") });

const takeFilesSchema = z
  .array(announcedFileSchema.extend({ role: z.enum(ASSET_ROLES), sha256: sha256Schema }))
  .refine((files) => files.some(({ role }) => role === 'video'), 'must include a video')
  .refine((files) => {
    const roles = files.map(({ role }) => role).filter(isSingleRole);
    return new Set(roles).size === roles.length;
  }, 'must have at most one video, audio and sidecar');

export const newTakeSchema = takeDetailsSchema.extend({
  id: idSchema.describe("The agent's own. Announcing it again changes nothing"),
  patient: takePatientSchema,
  files: takeFilesSchema,
});
export type NewTake = z.infer<typeof newTakeSchema>;

export const filedTakeSchema = z.object({
  recordingId: idSchema,
  assets: z.array(assetSchema).describe('Those of one role are in the order of their announcement'),
  state: z.enum(['incomplete', 'analysing', 'failed', 'unusable', 'review', 'good']),
  detail: z.string().describe('The failure, or the gravest finding'),
  headlines: z.array(
    z.object({ id: z.string(), name: z.string(), value: z.number(), unit: z.string() }),
  ),
});
export type FiledTake = z.infer<typeof filedTakeSchema>;

export const pairingRequestSchema = z.strictObject({ code: text(100) });
export type PairingRequest = z.infer<typeof pairingRequestSchema>;

export const pairingSchema = z.object({
  token: z.string(),
  agentName: z.string(),
  siteId: idSchema,
  siteName: z.string(),
});
export type Pairing = z.infer<typeof pairingSchema>;

const count = z.int().min(0);
export const backlogSchema = z.strictObject({
  waitingTakes: count,
  waitingBytes: count,
  heldTakes: count.describe('They need someone in the room, as for lack of a patient'),
  freeBytes: count,
  isDiskLow: z.boolean(),
});
export type Backlog = z.infer<typeof backlogSchema>;

export const newAgentSchema = z.strictObject({ name: requiredText(100) });
export type NewAgent = z.infer<typeof newAgentSchema>;

export const pairingCodeSchema = z.object({
  id: idSchema,
  code: z.string().describe('It is shown only now, and works once'),
  expiresAt: z.iso.datetime(),
});
export type PairingCode = z.infer<typeof pairingCodeSchema>;

const agentSchema = z.object({
  id: idSchema,
  name: z.string(),
  state: z.enum(['unpaired', 'expired', 'online', 'silent']),
  lastSeenAt: z.iso.datetime().nullable(),
  backlog: z.object(backlogSchema.shape).nullable().describe('At the last contact'),
});
export type AgentDto = z.infer<typeof agentSchema>;
export const agentListSchema = listOf(agentSchema);
