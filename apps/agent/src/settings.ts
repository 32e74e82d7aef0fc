import { InputError, ORIENTATIONS } from '@rima/contracts';
import { z } from 'zod';
import { readKept } from './kept.js';

export const LONGEST_BUFFER_SECONDS = 20;
export const FEWEST_FRAMES = 16;

function whole(name: string, low: number, high: number): z.ZodInt {
  const error = `${name} must be a whole number from ${low} to ${high}`;
  return z.int({ error }).min(low, { error }).max(high, { error });
}

const cameraSchema = z
  .strictObject({
    fps: whole('The capture rate', 200, 100_000).default(4000),
    exposureUs: whole('The exposure', 1, 5000).default(245),
    gain: whole('The gain', 0, 3).default(2),
    width: whole('The width', 32, 8192).default(1024),
    height: whole('The height', 32, 8192).default(1024),
    bufferFrames: whole('The buffer', FEWEST_FRAMES, 100_000).default(4000),
    triggerInput: z.enum(['switch', 'rising', 'falling']).default('switch'),
    /** Values by their key in IDT's SDK, such as for the sync output. */
    idtParameters: z.record(z.string().regex(/^\d{1,4}$/), z.uint32()).default({}),
  })
  .refine(
    ({ fps, exposureUs }) => exposureUs < 1e6 / fps,
    'The exposure must be shorter than a frame. Shorten it, or lower the capture rate',
  )
  .refine(
    ({ fps, bufferFrames }) => bufferFrames / fps <= LONGEST_BUFFER_SECONDS,
    `The buffer can hold ${LONGEST_BUFFER_SECONDS} s at most. Give it fewer frames`,
  );
export type CameraSettings = z.infer<typeof cameraSchema>;

const soundSchema = z.strictObject({
  /** Empty for the system's default, and null for no sound. */
  device: z.string().max(500).nullable().default(''),
  sampleRate: whole('The sample rate', 16_000, 192_000).default(80_000),
});
export type SoundSettings = z.infer<typeof soundSchema>;

export const settingsSchema = z.strictObject({
  format: z.literal(1, 'A newer Rima wrote these settings').default(1),
  camera: cameraSchema.prefault({}),
  sound: soundSchema.prefault({}),
  orientation: z.enum(ORIENTATIONS).default('posterior-top'),
  lossless: z.boolean().default(true),
  /** A keyboard event's code, after its modifiers: "F9", "Ctrl+KeyB". */
  triggerKey: z.string().min(1).max(60).default('F9'),
});
export type Settings = z.infer<typeof settingsSchema>;

export async function loadSettings(path: string): Promise<Settings> {
  const { data, error } = settingsSchema.safeParse((await readKept(path)) ?? {});
  if (data) return data;
  const { message, path: keys } = error.issues[0]!;
  throw new InputError(
    `${[path, keys.join('.')].filter(Boolean).join(', at ')}: ${message}. Correct the file, or delete it for the defaults.`,
  );
}
