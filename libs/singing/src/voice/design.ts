import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '@rima/contracts';
import { bandCount } from '@rima/vocoder';
import { z } from 'zod';
import { readInput, readJson } from '../files.js';
import { UNITS_PER_SECOND } from '../labels.js';
import { parseQuestions, type Question } from './questions.js';

export const SHIPPED_VOICE = fileURLToPath(new URL('../../voice', import.meta.url));

const range = z.tuple([z.int(), z.int()]);
const clipInputs = z.boolean().default(true);
const streamSchema = z.object({
  name: z.enum(['mgc', 'mel', 'lf0', 'vuv', 'bap', 'vibrato']),
  size: z.int().min(1).max(256),
  /** The model also gives its first and second differences. */
  deltas: z.boolean().default(false),
});

const settingsSchema = z.object({
  version: z.literal(1, 'this Rima reads version 1 of a voice'),
  name: z.string(),
  /** Whom to name wherever its singing is published. */
  credit: z.string().default(''),
  sampleRate: z.int().min(8000).max(192_000),
  framePeriodMs: z.number().min(1).max(50).default(5),
  /** The lowest and highest notes that it was trained on, in MIDI numbers. */
  range: range.optional(),
  phonemes: z.object({
    voiced: z.array(z.string()),
    unvoiced: z.array(z.string()),
    /** Voiced or not, as the model decides. */
    other: z.array(z.string()).default([]),
  }),
  timelag: z
    .object({
      allowedRange: range.default([-20, 20]),
      allowedRangeRest: range.default([-40, 40]),
      clipInputs,
    })
    .prefault({}),
  duration: z.object({ clipInputs }).prefault({}),
  acoustic: z.object({
    streams: z.array(streamSchema),
    relativeF0: z.boolean().default(false),
    subphoneFeatures: z.enum(['coarse_coding', 'edges']).default('coarse_coding'),
    /** The most by which the `gv` post-filter widens a coefficient's range. */
    gvLimit: z.number().min(1).optional(),
    clipInputs,
  }),
  /** The kind of vocoder.onnx. */
  vocoder: z.enum(['pwg', 'usfgan']).optional(),
});

export type Settings = z.infer<typeof settingsSchema>;

/** What a voice's models take and give: all that is settled before they are trained. */
export interface Design {
  readonly settings: Settings;
  readonly questions: readonly Question[];
  /** A frame's length, in label units. */
  readonly frameUnits: number;
}

function requireStreams({ acoustic, sampleRate }: Settings, path: string): void {
  const sizes = { lf0: 1, vuv: 1, bap: bandCount(sampleRate), vibrato: 2, mgc: 0, mel: 0 };
  const names = acoustic.streams.map(({ name }) => name).join(' ');
  if (!/^(mgc lf0 vuv bap|mel lf0 vuv)( vibrato)?$/.test(names)) {
    throw new InputError(
      `${path}: the streams must be mgc, lf0, vuv, bap or mel, lf0, vuv, then vibrato if any.`,
    );
  }
  const odd = acoustic.streams.find(({ name, size }) => sizes[name] && size !== sizes[name]);
  if (odd) throw new InputError(`${path}: the size of ${odd.name} must be ${sizes[odd.name]}.`);
}

export async function loadDesign(folder: string): Promise<Design> {
  const [settingsPath, questionsPath] = [join(folder, 'voice.json'), join(folder, 'questions.hed')];
  const settings = await readJson(settingsPath, 'voice', settingsSchema);
  requireStreams(settings, settingsPath);
  const questions = parseQuestions(String(await readInput(questionsPath, 'voice')), questionsPath);
  const frameUnits = Math.round((settings.framePeriodMs * UNITS_PER_SECOND) / 1000);
  return { settings, questions, frameUnits };
}
