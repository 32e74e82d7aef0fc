import { InputError } from '@rima/contracts';
import { isMel } from './acoustic/streams.js';
import { isSilence, phonemeOf, UNITS_PER_SECOND, withTiming, type Label } from './labels.js';
import { bridgeGaps, type Rows } from './numbers.js';
import type { Song } from './score/song.js';
import { fadeEdges, streamsOf, timeSong, type FeatureOptions } from './sing.js';
import type { Design } from './voice/design.js';
import type { Voice } from './voice/voice.js';
import { postprocessWaveform, type OutputOptions } from './waveform/clean-up.js';
import { f0Of, predictWaveform, type VocoderOptions } from './waveform/vocode.js';

export interface PhraseFeatures {
  /** Hz, and 0 where unvoiced. */
  readonly f0: Float64Array;
  readonly mgc: Rows;
  readonly bap: Rows;
}

export interface PhraseOptions extends FeatureOptions {
  /** Only this phrase, counted from 0, with its start as time 0. */
  readonly phrase?: number;
}

/** The first label of each run of silence or of sound, and the one after its last. */
function phraseRanges(labels: readonly Label[]): [number, number][] {
  const phonemes = labels.map(phonemeOf);
  const starts = phonemes.flatMap((phoneme, i) => {
    const before = phonemes[i - 1];
    return !before || before === 'br' || isSilence(before) !== isSilence(phoneme) ? [i] : [];
  });
  return starts.map((start, i) => [start, starts[i + 1] ?? labels.length]);
}

export const countPhrases = (labels: readonly Label[]): number => phraseRanges(labels).length;

/** A line for each phrase: its number, start in ms, 1 if sung, and phonemes with commas between notes. */
export function phraseList(full: readonly Label[], timing: readonly Label[]): string {
  const timed = withTiming(full, timing);
  return phraseRanges(full)
    .map(([from, to], index) => {
      const words = full.slice(from, to).map((label, i, own) => {
        const endsNote = i + 1 < own.length && own[i + 1]!.start !== label.start;
        return phonemeOf(label) + (endsNote ? ',' : '');
      });
      const ms = Math.floor(timed[from]!.start / (UNITS_PER_SECOND / 1000));
      return `${index} ${ms} ${Number(!isSilence(phonemeOf(full[from]!)))} ${words.join(' ')}\n`;
    })
    .join('');
}

export function requireWorld(design: Design): void {
  if (!isMel(design)) return;
  throw new InputError(
    `Phrases and feature files need mgc and bap, which the voice "${design.settings.name}" lacks.`,
  );
}

/** Stages 1 to 5, for a song or one of its phrases. */
export async function phraseFeatures(
  voice: Voice,
  song: Song,
  options: PhraseOptions = {},
): Promise<PhraseFeatures> {
  requireWorld(voice);
  const ranges = phraseRanges(song.labels);
  const range = options.phrase === undefined ? [] : ranges[options.phrase];
  if (!range) {
    throw new InputError(
      `There is no phrase ${options.phrase}: they count from 0 to ${ranges.length - 1}.`,
    );
  }
  const timed = await timeSong(voice, song, options);
  const streams = await streamsOf(voice, song, timed.slice(...range), options);
  return { f0: f0Of(streams, options.vuvThreshold), mgc: streams.spectrum, bap: streams.bap };
}

/** Stages 6 and 7. */
export async function phraseWaveform(
  voice: Voice,
  { f0, mgc, bap }: PhraseFeatures,
  options: VocoderOptions & OutputOptions = {},
): Promise<Int16Array | Float32Array> {
  requireWorld(voice);
  const lf0 = bridgeGaps(
    f0.map((hz) => (hz > 0 ? Math.log(hz) : NaN)),
    0,
  );
  const streams = { spectrum: mgc, lf0, vuv: f0.map((hz) => Number(hz > 0)), bap };
  const sound = await predictWaveform(voice, streams, { vocoder: options.vocoder });
  const { sampleRate } = voice.settings;
  return postprocessWaveform(fadeEdges(sound, sampleRate), sampleRate, options);
}
