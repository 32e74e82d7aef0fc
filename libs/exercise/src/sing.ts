import {
  EXERCISE_STEP,
  type Exercise,
  type ExerciseNote,
  type ExerciseSound,
} from '@rima/contracts';
import { clamp } from '@rima/signal';
import { encodeWav, loadVoice, singMelody } from '@rima/singing';

/** Room for a consonant before the first beat. */
const LEAD_SECONDS = 0.3;
const PEAK = 0.7;
/** How fast the gain follows the loudness curve, so that its steps do not click. */
const GAIN_SECONDS = 0.01;

/** A note that is bent from its start, as in a glide, is sung as the pitch that it starts on. */
const keyOf = ({ pitch, bend }: ExerciseNote): number =>
  clamp(pitch + Math.round((bend?.[0] ?? 0) / 100), 24, 96);

function pitchCurveOf(notes: readonly ExerciseNote[]): { at: number; cents: number }[] {
  return notes.flatMap((note) => {
    const { start, end, pitch, bend = [0] } = note;
    const offset = 100 * (pitch - keyOf(note));
    const points = bend
      .map((cents, i) => ({ at: start + i * EXERCISE_STEP, cents: cents + offset }))
      .filter(({ at }) => at < end);
    return [...points, { at: end, cents: points.at(-1)!.cents }];
  });
}

/** With the notes' loudness. A rest takes that of the nearer note. */
function shaped(
  samples: ArrayLike<number>,
  sampleRate: number,
  notes: readonly ExerciseNote[],
): Int16Array {
  let [index, gain] = [0, 0];
  const sound = Float32Array.from(samples, (sample, i) => {
    const t = i / sampleRate - LEAD_SECONDS;
    while (notes[index + 1] && 2 * t > notes[index]!.end + notes[index + 1]!.start) index++;
    const { start, loudness = [0] } = notes[index]!;
    const db = loudness[clamp(Math.floor((t - start) / EXERCISE_STEP), 0, loudness.length - 1)]!;
    gain += (10 ** (db / 20) - gain) / (GAIN_SECONDS * sampleRate);
    return sample * gain;
  });
  const peak = sound.reduce((most, sample) => Math.max(most, Math.abs(sample)), Number.MIN_VALUE);
  return Int16Array.from(sound, (sample) => Math.round((sample / peak) * PEAK * 32767));
}

/** The exercise in the voice that ships with Rima. */
export async function sing({ notes }: Exercise): Promise<ExerciseSound> {
  const voice = await loadVoice();
  // At 60 beats a minute, a beat is a second.
  const melody = {
    tempo: 60,
    notes: notes.map((note) => ({
      pitch: keyOf(note),
      start: note.start,
      length: note.end - note.start,
      lyric: /^[-+]$/.test(note.lyrics) ? '' : note.lyrics,
    })),
    pitchCurve: pitchCurveOf(notes),
  };
  const options = { leadInSeconds: LEAD_SECONDS, segmented: true, format: 'float32' } as const;
  const { samples, sampleRate, warnings } = await singMelody(voice, melody, options).finally(() =>
    voice.close(),
  );
  const wav = encodeWav(shaped(samples, sampleRate, notes), sampleRate);
  return { base64: wav.toString('base64'), startSeconds: LEAD_SECONDS, warnings: [...warnings] };
}
