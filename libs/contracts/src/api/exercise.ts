import { z } from 'zod';
import { dialogSchema } from '../dialog.js';
import { measurementSchema, qualitySchema } from '../result.js';
import {
  dateSchema,
  idSchema,
  listOf,
  oneOf,
  requiredText,
  text,
  versionedSchema,
} from './fields.js';

export const EXERCISES = {
  scale: 'Five-note scale',
  arpeggio: 'Arpeggio to the octave',
  held: 'Three held notes',
  swell: 'Swell (messa di voce)',
  glide: 'Glide over a fifth',
  range: 'Whole range, soft and loud',
};

export const EXERCISE_SCRIPTS = {
  tempo: 'Change the tempo',
  repeat: 'Repeat, moving by semitones',
  vibrato: 'Add vibrato',
  staccato: 'Shorten the notes',
  syllable: 'Sing on one syllable',
};

export const EXERCISE_LIMITS = {
  seconds: 120,
  notes: 600,
  /** C2 and E6, as MIDI pitches. */
  lowest: 36,
  highest: 88,
  /** Of an uploaded score or script. */
  fileBytes: 4_000_000,
  takeSeconds: 180,
  takeBytes: 120_000_000,
};

/** Seconds between the values of a note's curves, and of a take's pitch. */
export const EXERCISE_STEP = 0.01;

export const EXERCISE_PARAMETERS = {
  'exercise.pitchError': { name: 'Pitch error', unit: 'cents' },
  'exercise.pitchBias': { name: 'Sharp (+) or flat (−)', unit: 'cents' },
  'exercise.vibratoRate': { name: 'Vibrato rate', unit: 'Hz' },
  'exercise.vibratoExtent': { name: 'Vibrato extent (±)', unit: 'cents' },
  'exercise.lowest': { name: 'Lowest pitch', unit: 'Hz' },
  'exercise.highest': { name: 'Highest pitch', unit: 'Hz' },
  'exercise.dynamicRange': { name: 'Softest to loudest', unit: 'dB' },
  'exercise.softest': { name: 'Softest', unit: 'dB SPL' },
  'exercise.loudest': { name: 'Loudest', unit: 'dB SPL' },
};
export type ExerciseParameter = keyof typeof EXERCISE_PARAMETERS;

const KEYS = ['C', 'C♯', 'D', 'D♯', 'E', 'F', 'F♯', 'G', 'G♯', 'A', 'A♯', 'B'];

/** The nearest note to a MIDI pitch: 60 is C4. */
export function pitchName(pitch: number): string {
  const key = Math.round(pitch);
  return `${KEYS[key % 12]}${Math.floor(key / 12) - 1}`;
}

const { seconds, lowest, highest, fileBytes } = EXERCISE_LIMITS;
const key = z.int().min(lowest).max(highest);
const time = z.number().min(0).max(seconds);
const curve = (most: number): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  z
    .array(z.number().min(-most).max(most))
    .min(1)
    .max(seconds / EXERCISE_STEP + 1)
    .optional();

const rangeSchema = z
  .strictObject({ low: key, high: key })
  .refine(({ low, high }) => low < high, 'must have its lowest note below its highest')
  .describe("The patient's, in MIDI pitches");
export type VoiceRange = z.infer<typeof rangeSchema>;

const exerciseNoteSchema = z.strictObject({
  start: time,
  end: time,
  pitch: z
    .number()
    .min(lowest - 1)
    .max(highest + 1),
  lyrics: text(50),
  bend: curve(2400).describe('Cents from the pitch, every 10 ms from the start'),
  loudness: curve(96).describe('In dB, every 10 ms from the start'),
});
export type ExerciseNote = z.infer<typeof exerciseNoteSchema>;

/** What is to be sung, after transposing and any script. */
export const exerciseSchema = z.strictObject({
  name: requiredText(200),
  script: text(200).optional(),
  range: rangeSchema,
  notes: z
    .array(exerciseNoteSchema)
    .min(1)
    .max(EXERCISE_LIMITS.notes)
    .refine(
      (notes) =>
        notes.every(({ start, end }, i) => end > start && start >= (notes[i - 1]?.end ?? 0)),
      'must be in order, and not overlap',
    ),
});
export type Exercise = z.infer<typeof exerciseSchema>;

const fileSchema = z.strictObject({
  name: requiredText(200),
  base64: z
    .string()
    .max(Math.ceil(fileBytes / 3) * 4, `must be a file of at most ${fileBytes / 1e6} MB`),
});
export type ExerciseFile = z.infer<typeof fileSchema>;

export const planRequestSchema = z.strictObject({
  score: z.union([oneOf(EXERCISES), fileSchema]),
  track: z.int().min(0).optional(),
  range: rangeSchema,
  shift: z.int().min(-24).max(24).default(0).describe("Semitones from the range's middle"),
  script: z.union([oneOf(EXERCISE_SCRIPTS), fileSchema]).optional(),
  answers: z.array(z.unknown()).max(200).default([]).describe("To the script's dialogs so far"),
});
export type PlanRequest = z.infer<typeof planRequestSchema>;

export const planSchema = z.object({
  exercise: exerciseSchema.describe('While a dialog waits: as it is before the script'),
  dialog: dialogSchema.optional().describe('Send the request again, with its answer added'),
  semitones: z.int().describe('By how much the score was transposed'),
  tracks: z.array(z.object({ index: z.int(), name: z.string() })).describe('Those with notes'),
  track: z.int(),
  messages: z.array(z.string()).describe('What the script said'),
  warnings: z.array(z.string()),
});
export type Plan = z.infer<typeof planSchema>;

export const exerciseSoundSchema = z.object({
  base64: z.string().describe('A WAV file'),
  startSeconds: z.number().describe("Where in it the exercise's time is 0"),
  warnings: z.array(z.string()),
});
export type ExerciseSound = z.infer<typeof exerciseSoundSchema>;

/** It travels inside the take's WAV file. */
export const takeDescriptionSchema = z.strictObject({
  version: z.literal(1),
  exercise: exerciseSchema,
  recordedAt: z.iso.datetime().optional(),
  startSeconds: z
    .number()
    .min(1)
    .max(30)
    .optional()
    .describe('The silent count-in, if there was one'),
  microphone: text(200).optional(),
  /** What the browser kept on, or would not say that it had turned off. */
  processing: z
    .array(z.enum(['echoCancellation', 'noiseSuppression', 'autoGainControl']))
    .max(3)
    .optional(),
  withModel: z.boolean().optional().describe('Whether the model played meanwhile'),
  fullScaleDb: z
    .number()
    .min(40)
    .max(200)
    .optional()
    .describe('The calibration: dB SPL at 0 dB FS'),
});
export type TakeDescription = z.infer<typeof takeDescriptionSchema>;

const summarySchema = z.object({
  parameters: z.record(z.string(), measurementSchema),
  quality: qualitySchema,
});

export const exerciseResultSchema = summarySchema.extend({
  schemaVersion: z.literal(1),
  notice: z.string(),
  software: z.string(),
  alignment: z.object({
    startSeconds: z.number().describe("Where in the take the exercise's time is 0"),
    stretch: z.number().describe('Above 1 if it was sung slower'),
    octaves: z.int().describe('Above the notes; errors are taken from that octave'),
  }),
  notes: z.array(
    z.object({
      error: measurementSchema,
      vibratoRate: measurementSchema,
      vibratoExtent: measurementSchema,
    }),
  ),
  pitch: z.array(z.number().nullable()).describe('MIDI pitch, every 10 ms of the take'),
  levelUnit: z.enum(['dB FS', 'dB SPL']),
  profile: z.array(z.object({ pitch: z.int(), softest: z.number(), loudest: z.number() })),
});
export type ExerciseResult = z.infer<typeof exerciseResultSchema>;

const listedTakeSchema = z.object({
  id: idSchema,
  sessionId: idSchema,
  date: dateSchema,
  createdAt: z.string(),
  version: z.int(),
  name: z.string(),
  notesSha256: z.string().describe('The same for takes of the same notes, key and tempo'),
  sha256: z.string(),
  excluded: z.boolean().describe('Left out of the course over time'),
  summary: summarySchema.nullable().describe('Null until it is measured'),
});
export type ListedExerciseTake = z.infer<typeof listedTakeSchema>;
export const exerciseTakeListSchema = listOf(listedTakeSchema);

export const exerciseTakeSchema = listedTakeSchema.extend({
  description: takeDescriptionSchema,
  result: exerciseResultSchema.nullable(),
});
export type ExerciseTakeDto = z.infer<typeof exerciseTakeSchema>;

export const exerciseTakeChangeSchema = versionedSchema.extend({
  sessionId: idSchema.optional(),
  excluded: z.boolean().optional(),
});
export type ExerciseTakeChange = z.infer<typeof exerciseTakeChangeSchema>;
