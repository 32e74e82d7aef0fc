import { z } from 'zod';
import { dateSchema, idSchema } from './fields.js';
import { newPatientSchema } from './patient.js';
import { newRecordingSchema } from './recording.js';

export const takePatientSchema = newPatientSchema.extend({
  id: idSchema,
  isNew: z
    .boolean()
    .describe("Entered while the server was down. The id is then the agent's own for this person"),
});
export type TakePatient = z.infer<typeof takePatientSchema>;

export const takeDetailsSchema = newRecordingSchema
  .pick({ task: true, fps: true, orientation: true })
  .extend({ date: dateSchema.describe("The visit's day, in the room's time zone") });
