import { randomUUID } from 'node:crypto';
import { z } from 'zod';

/** Blicks in a quarter note. */
export const QUARTER = 705_600_000;
export const DEFAULT_BPM = 120;
export const MAX_SCORE_BYTES = 32 * 1024 * 1024;
/** The earliest version of the format that has all that a new project holds. */
const VERSION = 113;

// A project is the JSON of its .svp file, so that keys which Rima does not know stay where they are.
const blicks = z.number().min(-Number.MAX_SAFE_INTEGER).max(Number.MAX_SAFE_INTEGER);
const keyed = z.record(z.string(), z.unknown());
const stored = { scriptData: keyed.optional() };
const pairs = z
  .array(z.number())
  .refine((points) => points.length % 2 === 0, 'expected pairs of a position and a value');

export const automationSchema = z.object({ mode: z.string().optional(), points: pairs, ...stored });

const noteSchema = z.object({
  onset: blicks,
  duration: blicks.min(0),
  pitch: z.number().min(0).max(127),
  lyrics: z.string().optional(),
  phonemes: z.string().optional(),
  detune: z.number().optional(),
  musicalType: z.string().optional(),
  instantMode: z.boolean().optional(),
  accent: z.string().optional(),
  attributes: keyed.optional(),
  ...stored,
});

const pitchControlSchema = z.object({
  type: z.string(),
  pos: blicks,
  pitch: z.number(),
  points: pairs.optional(),
  ...stored,
});

const groupSchema = z.object({
  name: z.string().optional(),
  uuid: z.string(),
  notes: z.array(noteSchema),
  parameters: keyed.optional(),
  vocalModes: keyed.optional(),
  pitchControls: z.array(pitchControlSchema).optional(),
  ...stored,
});

const referenceSchema = z.object({
  groupID: z.string(),
  blickOffset: blicks.optional(),
  pitchOffset: z.number().optional(),
  blickAbsoluteBegin: blicks.optional(),
  blickAbsoluteEnd: blicks.optional(),
  isInstrumental: z.boolean().optional(),
  mute: z.boolean().optional(),
  database: z.looseObject({ language: z.string().optional() }).optional(),
  voice: keyed.optional(),
  ...stored,
});

const mixerSchema = z.object({
  gainDecibel: z.number().optional(),
  pan: z.number().optional(),
  mute: z.boolean().optional(),
  solo: z.boolean().optional(),
  ...stored,
});

const trackSchema = z.object({
  name: z.string().optional(),
  dispColor: z.string().optional(),
  dispOrder: z.number().optional(),
  renderEnabled: z.boolean().optional(),
  mixer: mixerSchema.optional(),
  mainGroup: groupSchema,
  mainRef: referenceSchema,
  groups: z.array(referenceSchema),
  ...stored,
});

const timeSchema = z.object({
  meter: z.array(
    z.object({ index: z.int(), numerator: z.int().positive(), denominator: z.int().positive() }),
  ),
  tempo: z.array(z.object({ position: blicks, bpm: z.number().positive() })),
  ...stored,
});

export const projectSchema = z.object({
  version: z.number().optional(),
  time: timeSchema,
  library: z.array(groupSchema),
  tracks: z.array(trackSchema).min(1),
  renderConfig: z.unknown().optional(),
  ...stored,
});

export type AutomationData = z.infer<typeof automationSchema>;
export type NoteData = z.infer<typeof noteSchema>;
export type PitchControlData = z.infer<typeof pitchControlSchema>;
export type GroupData = z.infer<typeof groupSchema>;
export type ReferenceData = z.infer<typeof referenceSchema>;
export type MixerData = z.infer<typeof mixerSchema>;
export type TrackData = z.infer<typeof trackSchema>;
export type TimeData = z.infer<typeof timeSchema>;
export type ProjectData = z.infer<typeof projectSchema>;

export const newAutomation = (): AutomationData => ({ mode: 'cubic', points: [] });
export const newMixer = (): MixerData => ({ gainDecibel: 0, pan: 0, mute: false, solo: false });

export function newNote(given: Partial<NoteData> = {}): NoteData {
  return {
    musicalType: 'singing',
    onset: 0,
    duration: QUARTER,
    lyrics: 'la',
    phonemes: '',
    pitch: 60,
    detune: 0,
    attributes: {},
    ...given,
  };
}

export function newGroup(name = ''): GroupData {
  return { name, uuid: randomUUID(), parameters: {}, vocalModes: {}, notes: [] };
}

export function newReference(groupID: string): ReferenceData {
  return {
    groupID,
    blickOffset: 0,
    pitchOffset: 0,
    isInstrumental: false,
    database: { name: '', language: '', phoneset: '' },
    voice: {},
  };
}

export function newTrack(name = 'Unnamed Track'): TrackData {
  const mainGroup = newGroup('main');
  return {
    name,
    dispColor: 'ff7db235',
    dispOrder: 0,
    renderEnabled: false,
    mixer: newMixer(),
    mainGroup,
    mainRef: newReference(mainGroup.uuid),
    groups: [],
  };
}

export function newTime(bpm = DEFAULT_BPM): TimeData {
  return { meter: [{ index: 0, numerator: 4, denominator: 4 }], tempo: [{ position: 0, bpm }] };
}

/** One empty track, in 4/4 at 120 beats a minute. */
export function newProject(): ProjectData {
  return { version: VERSION, time: newTime(), library: [], tracks: [newTrack()] };
}

export interface Imported {
  readonly project: ProjectData;
  /** What was left out or assumed. */
  readonly warnings: readonly string[];
}

export interface Part {
  readonly name: string;
  readonly notes: readonly Partial<NoteData>[];
  /** Positions and cents, in turn. */
  readonly bends?: number[];
}

/** A track for each part, with its notes in the main group. */
export function projectOf(parts: readonly Part[], time: TimeData = newTime()): ProjectData {
  const tracks = parts.map(({ name, notes, bends }, dispOrder) => {
    const track = { ...newTrack(name), dispOrder };
    track.mainGroup.notes = notes.map(newNote).sort((a, b) => a.onset - b.onset);
    if (bends?.length)
      track.mainGroup.parameters = { pitchDelta: { mode: 'linear', points: bends } };
    return track;
  });
  return { ...newProject(), time, tracks };
}

export function allGroups({ library, tracks }: ProjectData): GroupData[] {
  return [...tracks.map(({ mainGroup }) => mainGroup), ...library];
}

/** A copy whose notes and pitch controls lie higher by this many semitones. */
export function transposed(project: ProjectData, semitones: number): ProjectData {
  const copy = structuredClone(project);
  for (const { notes, pitchControls = [] } of allGroups(copy)) {
    for (const part of [...notes, ...pitchControls]) part.pitch += semitones;
  }
  return copy;
}

/** The stretch to which a reference is cropped, in the project's blicks. */
export function cropOf({
  blickAbsoluteBegin: begin = 0,
  blickAbsoluteEnd: end = -1,
}: ReferenceData): { begin: number; end: number } {
  return end === -1 ? { begin: begin > 0 ? begin : -Infinity, end: Infinity } : { begin, end };
}
