import {
  counted,
  EXERCISE_LIMITS,
  EXERCISE_STEP,
  EXERCISES,
  InputError,
  pitchName,
} from '@rima/contracts';
import type { Dialog, Exercise, ExerciseNote, Plan, PlanRequest } from '@rima/contracts';
import { melodyOf, readScore, readScriptText, runScript, transposed } from '@rima/score';
import type { Melody, ProjectData } from '@rima/score';
import { clamp } from '@rima/signal';
import { SCORES } from './built-in.js';
import { builtInScript } from './scripts.js';

const MOST_MESSAGES = 20;
/** In seconds. */
const SHORTEST_NOTE = 0.02;

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;
const plain = (text: string, length: number): string =>
  text
    .slice(0, length)
    .replace(/[\p{Cc}\p{Surrogate}]/gu, ' ')
    .trim();

function extremes(notes: readonly { pitch: number }[]): [number, number] {
  const pitches = notes.map(({ pitch }) => Math.round(pitch)).sort((a, b) => a - b);
  return [pitches[0]!, pitches.at(-1)!];
}

/** The notes that fit the limits of an exercise. */
function opening({ notes }: Melody): Melody['notes'] {
  const long = notes.filter(({ start, end }) => end - start >= SHORTEST_NOTE);
  const kept = long
    .filter(({ end }) => end - long[0]!.start <= EXERCISE_LIMITS.seconds)
    .slice(0, EXERCISE_LIMITS.notes);
  if (kept.length > 0) return kept;
  throw new InputError(
    `The score must start with a note of ${SHORTEST_NOTE} to ${EXERCISE_LIMITS.seconds} s.`,
  );
}

/** From the first note, at time 0. */
function notesOf(melody: Melody): ExerciseNote[] {
  const notes = opening(melody);
  const [low, high] = extremes(notes);
  const { lowest, highest } = EXERCISE_LIMITS;
  if (low < lowest || high > highest) {
    const name = (pitch: number): string => pitchName(clamp(pitch, 0, 127));
    throw new InputError(
      `The exercise would reach from ${name(low)} to ${name(high)}, and must stay within ${name(lowest)} to ${name(highest)}.`,
    );
  }
  return notes.map(({ start, end, pitch, lyrics }) => {
    const sampled = (at: (seconds: number) => number, most: number): number[] | undefined => {
      const values = Array.from(
        { length: Math.ceil((end - start) / EXERCISE_STEP - 1e-6) },
        (_, i) => rounded(clamp(at(start + i * EXERCISE_STEP + 1e-9) || 0, -most, most), 1),
      );
      return values.some(Boolean) ? values : undefined;
    };
    return {
      start: rounded(start - notes[0]!.start, 3),
      end: rounded(end - notes[0]!.start, 3),
      pitch: rounded(pitch, 2),
      lyrics: plain(lyrics, 50),
      bend: sampled(melody.centsAt, 2400),
      loudness: sampled(melody.loudnessAt, 96),
    };
  });
}

function warningsOf({ notes, range }: Exercise, melody: Melody): string[] {
  const [low, high] = extremes(notes);
  const cut = melody.notes.length - notes.length;
  return [
    (low < range.low || high > range.high) &&
      `The notes reach from ${pitchName(low)} to ${pitchName(high)}, beyond the patient's range.`,
    melody.chordNotes > 0 && 'Of each chord, only the top note is sung.',
    cut > 0 &&
      `${counted(cut, 'note')} left out: an exercise has at most ${EXERCISE_LIMITS.seconds} s and ${EXERCISE_LIMITS.notes} notes, each of ${SHORTEST_NOTE} s or more.`,
  ].filter((warning) => warning !== false);
}

/** Ends a run at the first dialog that has no answer yet. */
class Unanswered extends Error {
  constructor(readonly dialog: Dialog) {
    super(dialog.title);
  }
}

/** The server keeps nothing between requests: with each new answer the script runs again, the same way. */
async function scripted(
  project: ProjectData,
  track: number,
  { script, answers }: PlanRequest,
  say: (message: string) => void,
): Promise<{ project: ProjectData; title?: string; warnings?: string[]; dialog?: Dialog }> {
  if (!script) return { project };
  const { mainGroup, groups } = project.tracks[track]!;
  let asked = 0;
  return runScript({
    ...(typeof script === 'string'
      ? { source: builtInScript(script) }
      : { source: readScriptText(Buffer.from(script.base64, 'base64')), name: script.name }),
    project,
    track,
    group: mainGroup.notes.length
      ? 0
      : 1 + groups.findIndex(({ isInstrumental }) => !isInstrumental),
    selected: { start: 0, end: Infinity },
    seed: 1,
    answer(dialog) {
      if (asked === answers.length) throw new Unanswered(dialog);
      return answers[asked++];
    },
    onPrint: say,
    onMessage: (title, message) => say(`${title}: ${message}`),
  }).catch((error: unknown) => {
    if (error instanceof Unanswered) return { project, dialog: error.dialog };
    throw error;
  });
}

/** Moves a score to the middle of the patient's range, and then runs the script on all its notes. */
export async function plan(request: PlanRequest): Promise<Plan> {
  const { score, range } = request;
  const read =
    typeof score === 'string'
      ? { project: SCORES[score](range), warnings: [] }
      : readScore(Buffer.from(score.base64, 'base64'));
  const written = melodyOf(read.project, request.track);
  const [low, high] = extremes(opening(written));
  const semitones = Math.floor((range.low + range.high - low - high) / 2) + request.shift;

  const messages: string[] = [];
  const say = (message: string): unknown =>
    messages.length < MOST_MESSAGES && messages.push(plain(message, 1000));
  const ran = await scripted(transposed(read.project, semitones), written.track, request, say);
  const melody = melodyOf(ran.project, Math.min(written.track, ran.project.tracks.length - 1));
  const exercise = {
    name: typeof score === 'string' ? EXERCISES[score] : score.name,
    script: ran.title && plain(ran.title, 200),
    range,
    notes: notesOf(melody),
  };
  return {
    exercise,
    dialog: ran.dialog,
    semitones,
    track: written.track,
    tracks: read.project.tracks.flatMap(({ name, mainGroup, groups }, index) =>
      mainGroup.notes.length || groups.some(({ isInstrumental }) => !isInstrumental)
        ? { index, name: plain(name ?? '', 100) || `Track ${index + 1}` }
        : [],
    ),
    messages,
    warnings: [...read.warnings, ...(ran.warnings ?? []), ...warningsOf(exercise, melody)],
  };
}
