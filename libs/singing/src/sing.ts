import { postprocessAcoustic, type PostprocessOptions } from './acoustic/postprocess.js';
import { predictAcoustic } from './acoustic/predict.js';
import { isMel, type Streams } from './acoustic/streams.js';
import { isSilence, NOTE_NAMES, notesOf, phonemeOf, pitchOf, rebased } from './labels.js';
import { toFrames, UNITS_PER_SECOND, withTiming, type Label } from './labels.js';
import { requireRange } from './numbers.js';
import type { Melody } from './score/melody.js';
import { melodyToSong, type Song, type SongOptions } from './score/song.js';
import { predictTiming } from './timing/predict.js';
import type { Voice } from './voice/voice.js';
import { postprocessWaveform, type OutputOptions } from './waveform/clean-up.js';
import { chooseVocoder, predictWaveform, type VocoderOptions } from './waveform/vocode.js';

const LEAST_CUT_SECONDS = 0.1;
const CHUNK_SECONDS = 5;
const EDGE_FADE_SECONDS = 0.005;

export interface FeatureOptions extends Omit<PostprocessOptions, 'shiftCents' | 'styleShiftCents'> {
  /** Sings with the timbre of notes this many semitones higher. The melody stays. */
  readonly styleShift?: number;
  /** Starts notes as early or late as the voice's singer would, not with the vowel on the beat. */
  readonly singerTiming?: boolean;
  /** Mono labels, one for each of the score's, in place of the predicted timing. */
  readonly timing?: readonly Label[];
}

export interface SingOptions extends FeatureOptions, VocoderOptions, OutputOptions {
  /** Works through the song in chunks that end in rests, which takes less memory. */
  readonly segmented?: boolean;
}

export interface Singing {
  /** Time 0 is that of the labels. */
  readonly samples: Int16Array | Float32Array;
  readonly sampleRate: number;
  /** Each phoneme as it is sung. */
  readonly timed: readonly Label[];
  readonly warnings: readonly string[];
}

export async function timeSong(
  voice: Voice,
  { labels }: Song,
  options: FeatureOptions,
): Promise<Label[]> {
  notesOf(labels);
  const timed = options.timing
    ? withTiming(labels, options.timing)
    : await predictTiming(voice, labels, options);
  return timed.map((label, i) => (i === 0 ? { ...label, start: 0 } : label));
}

/** Stages 4 and 5 for a stretch of a song's timed labels. */
export async function streamsOf(
  voice: Voice,
  { bend, gain }: Song,
  stretch: readonly Label[],
  options: FeatureOptions,
): Promise<Streams> {
  const { styleShift = 0 } = options;
  requireRange('The style shift in semitones', styleShift, -24, 24);
  const { frameUnits } = voice;
  const from = (toFrames(stretch[0]!.start, frameUnits) * frameUnits) / UNITS_PER_SECOND;
  const timed = rebased(stretch, frameUnits);
  const features = await predictAcoustic(voice, timed, 100 * styleShift);
  const streams = await postprocessAcoustic(voice, timed, features, {
    ...options,
    styleShiftCents: 100 * styleShift,
    shiftCents: bend && ((seconds) => bend(from + seconds)),
  });
  if (!gain) return streams;
  const spectrum = streams.spectrum.map((row, t) => {
    const step = (gain(from + (t * frameUnits) / UNITS_PER_SECOND) * Math.LN10) / 20;
    return row.map((value, i) => (i === 0 || isMel(voice) ? value + step : value));
  });
  return { ...streams, spectrum };
}

/** Cuts after a rest once a chunk is long enough. A long rest is a chunk of its own. */
export function chunksOf(timed: readonly Label[]): Label[][] {
  const chunks: Label[][] = [[]];
  for (const label of timed) {
    const rest = isSilence(phonemeOf(label)) ? (label.end - label.start) / UNITS_PER_SECOND : 0;
    if (rest > CHUNK_SECONDS) chunks.push([]);
    const chunk = chunks.at(-1)!;
    chunk.push(label);
    const seconds = (label.end - chunk[0]!.start) / UNITS_PER_SECOND;
    if (rest > LEAST_CUT_SECONDS && seconds > CHUNK_SECONDS) chunks.push([]);
  }
  return chunks.filter((chunk) => chunk.length > 0);
}

/** The song's own warnings, and one if it leaves the notes that the voice was trained on. */
export function warningsOf({ settings }: Voice, { labels, warnings = [] }: Song): string[] {
  const [lowest, highest] = settings.range ?? [-Infinity, Infinity];
  if (!labels.map(pitchOf).some((pitch) => pitch < lowest || pitch > highest)) return [...warnings];
  const name = (pitch: number): string => NOTE_NAMES[pitch % 12]! + (Math.floor(pitch / 12) - 1);
  return [
    ...warnings,
    `The voice learned from notes between ${name(lowest)} and ${name(highest)}. ` +
      'Beyond them it keeps the pitch, but sounds less natural.',
  ];
}

/** A sound that starts or ends in the middle of a vowel would click. */
export function fadeEdges(sound: Float64Array, sampleRate: number): Float64Array {
  const length = Math.min(sound.length >> 1, Math.round(EDGE_FADE_SECONDS * sampleRate));
  for (let i = 0; i < length; i++) {
    sound[i]! *= i / length;
    sound[sound.length - 1 - i]! *= i / length;
  }
  return sound;
}

/** Runs every stage. */
export async function singSong(
  voice: Voice,
  song: Song,
  options: SingOptions = {},
): Promise<Singing> {
  chooseVocoder(voice, options.vocoder);
  const { sampleRate } = voice.settings;
  const timed = await timeSong(voice, song, options);
  const sampleAt = (units: number): number =>
    Math.round(
      (toFrames(units, voice.frameUnits) * voice.frameUnits * sampleRate) / UNITS_PER_SECOND,
    );
  const sound = new Float64Array(sampleAt(timed.at(-1)!.end));
  for (const chunk of options.segmented ? chunksOf(timed) : [timed]) {
    const part = await predictWaveform(
      voice,
      await streamsOf(voice, song, chunk, options),
      options,
    );
    const start = sampleAt(chunk[0]!.start);
    sound.set(part.subarray(0, sound.length - start), start);
  }
  const samples = postprocessWaveform(fadeEdges(sound, sampleRate), sampleRate, options);
  return { samples, sampleRate, timed, warnings: warningsOf(voice, song) };
}

/** Sings plain notes. */
export async function singMelody(
  voice: Voice,
  melody: Melody,
  options: SongOptions & SingOptions = {},
): Promise<Singing> {
  return singSong(voice, melodyToSong(melody, options), options);
}
