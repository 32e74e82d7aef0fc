import { createRequire } from 'node:module';
import { EXERCISE_PARAMETERS, EXERCISE_STEP, RESEARCH_NOTICE } from '@rima/contracts';
import type {
  ExerciseParameter,
  ExerciseResult,
  Finding,
  Measurement,
  TakeDescription,
} from '@rima/contracts';
import { mean, standardDeviation } from '@rima/signal';
import { align } from './align.js';
import { contourOf, framesIn, hzOf, voiced } from './contour.js';
import { finding, findingsOf } from './findings.js';
import { measureNotes, none, unmeasured } from './notes.js';
import { profileOf } from './profile.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };
const ABOUT = { schemaVersion: 1, notice: RESEARCH_NOTICE, software: version } as const;
const CLIPPED_SECONDS = 0.001;
const LEAST_VOICE_SECONDS = 0.1;

function qualityOf(findings: Finding[]): ExerciseResult['quality'] {
  const worst = (['unusable', 'review'] as const).find((each) =>
    findings.some(({ severity }) => severity === each),
  );
  return { status: worst ?? 'good', findings };
}

/** For each parameter: its values, of which it is the mean, and why there might be none. */
function parametersOf(
  all: Record<ExerciseParameter, [number[], string]>,
): Record<string, Measurement> {
  const entries = Object.entries(all).map(([id, [values, reason]]) => {
    const { unit } = EXERCISE_PARAMETERS[id as ExerciseParameter];
    const spread = values.length > 1 && { sd: standardDeviation(values), n: values.length };
    return [id, values.length ? { value: mean(values), unit, ...spread } : none(reason)];
  });
  return Object.fromEntries(entries) as Record<string, Measurement>;
}

/** The result of a take whose sound cannot be measured at all. */
export function unusable(
  { exercise, startSeconds = 0 }: TakeDescription,
  reason: string,
): ExerciseResult {
  return {
    ...ABOUT,
    parameters: Object.fromEntries(
      Object.keys(EXERCISE_PARAMETERS).map((id) => [id, none(reason)]),
    ),
    quality: qualityOf([finding('unreadable', 'unusable', reason, 'The file is kept as it came.')]),
    alignment: { startSeconds, stretch: 1, octaves: 0 },
    notes: exercise.notes.map(() => unmeasured(reason)),
    pitch: [],
    levelUnit: 'dB FS',
    profile: [],
  };
}

/** Sung pitch against the notes, vibrato, and the voice range profile. Full scale is ±1. */
export function measureTake(
  samples: Float32Array,
  sampleRate: number,
  description: TakeDescription,
): ExerciseResult {
  const { exercise, startSeconds, fullScaleDb, processing = [] } = description;
  const contour = contourOf(samples, sampleRate, startSeconds !== undefined);
  const alignment = align(contour.pitch, exercise.notes, startSeconds);
  const notes = measureNotes(contour.pitch, exercise.notes, alignment);
  const end = alignment.startSeconds + alignment.stretch * exercise.notes.at(-1)!.end;
  const { cells, lowest, highest } = profileOf(
    contour,
    framesIn(alignment.startSeconds),
    framesIn(end),
  );

  const clipped = samples.reduce((count, sample) => count + Number(Math.abs(sample) >= 0.999), 0);
  const isClipped = clipped > CLIPPED_SECONDS * sampleRate;
  const hasVoice = voiced(contour.pitch).length >= framesIn(LEAST_VOICE_SECONDS);
  const profile = cells.map(({ pitch, softest, loudest }) => ({
    pitch,
    softest: softest + (fullScaleDb ?? 0),
    loudest: loudest + (fullScaleDb ?? 0),
  }));
  const softest = Math.min(...profile.map((cell) => cell.softest));
  const loudest = Math.max(...profile.map((cell) => cell.loudest));

  const ofNotes = (name: keyof (typeof notes)[number]): number[] =>
    notes.flatMap((note) => note[name].value ?? []);
  const unless = (value: number, ...reasons: (string | false)[]): [number[], string] => {
    const reason = [profile.length === 0 && 'No pitch was held for 0.4 s.', ...reasons].find(
      Boolean,
    );
    return reason ? [[], reason] : [[value], ''];
  };
  const [noNotes, noVibrato] = ['No note could be measured.', 'No note has a regular vibrato.'];
  const uncalibrated = fullScaleDb === undefined && 'The microphone was not calibrated.';
  const cut = isClipped && 'The sound is clipped.';
  const levelled =
    processing.includes('autoGainControl') && "The browser's gain control may have been on.";
  return {
    ...ABOUT,
    parameters: parametersOf({
      'exercise.pitchError': [ofNotes('error').map(Math.abs), noNotes],
      'exercise.pitchBias': [ofNotes('error'), noNotes],
      'exercise.vibratoRate': [ofNotes('vibratoRate'), noVibrato],
      'exercise.vibratoExtent': [ofNotes('vibratoExtent'), noVibrato],
      'exercise.lowest': unless(hzOf(lowest)),
      'exercise.highest': unless(hzOf(highest)),
      'exercise.dynamicRange': unless(loudest - softest, cut, levelled),
      'exercise.softest': unless(softest, uncalibrated, levelled),
      'exercise.loudest': unless(loudest, uncalibrated, cut, levelled),
    }),
    quality: qualityOf(findingsOf(description, { notes, alignment, isClipped, hasVoice })),
    alignment,
    notes,
    pitch: Array.from(
      contour.pitch.filter((_, i) => i % framesIn(EXERCISE_STEP) === 0),
      (pitch) => (Number.isNaN(pitch) ? null : Number(pitch.toFixed(2))),
    ),
    levelUnit: uncalibrated ? 'dB FS' : 'dB SPL',
    profile,
  };
}
