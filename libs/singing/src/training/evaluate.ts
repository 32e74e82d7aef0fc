import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { mean, median } from '@rima/signal';
import { melCepstralDistortion, trackF0 } from '@rima/vocoder';
import {
  isSilence,
  isVowel,
  phonemeOf,
  toFrames,
  UNITS_PER_SECOND,
  type Label,
} from '../labels.js';
import { frameCounts, perFrame } from '../labels.js';
import { CENT, type Rows } from '../numbers.js';
import { requireWorld } from '../phrases.js';
import { singSong, streamsOf } from '../sing.js';
import { placeOnBeat } from '../timing/on-beat.js';
import { predictTiming } from '../timing/predict.js';
import { SHIPPED_VOICE } from '../voice/design.js';
import { scoreLogHz } from '../voice/inputs.js';
import { loadVoice, type Voice } from '../voice/voice.js';
import { soundOf } from './align.js';
import { openCorpus, type CorpusOptions, type Take } from './corpus.js';

const MEASURES = {
  /** Median distance from the score of the pitch tracked in the sound, over voiced vowel frames. */
  pitchCents: ['voice', 'singerPitch', 'recording'],
  /** Mel-cepstral distortion from the recording over sung frames, at the recording's timing. */
  distortionDb: ['voice', 'noPostFilter', 'baseline'],
  /** Mean absolute error in the length of sung phonemes. */
  durationMs: ['voice', 'singerTiming', 'baseline', 'baselineFitted'],
  /** The time that singing took, as a share of the sound's length. */
  timeShare: ['voice'],
} as const;

type Measures = typeof MEASURES;
type Table<Value> = { [Name in keyof Measures]: Record<Measures[Name][number], Value> };

export interface Evaluation {
  readonly songs: readonly (Table<number> & { readonly name: string })[];
  /** Over the frames or phonemes of all the songs together. */
  readonly all: Table<number>;
}

/** Each phoneme's mean over the training songs; for one that they lack, the mean of all. */
class PhonemeMeans {
  private readonly totals = new Map<string, { sums: Float64Array; count: number }>();

  add(phoneme: string, values: Float64Array): void {
    for (const key of isSilence(phoneme) ? [phoneme] : [phoneme, '']) {
      const total = this.totals.get(key) ?? { sums: new Float64Array(values.length), count: 0 };
      values.forEach((value, i) => (total.sums[i]! += value));
      total.count++;
      this.totals.set(key, total);
    }
  }

  of(phoneme: string): Float64Array {
    const { sums, count } = this.totals.get(phoneme) ?? this.totals.get('')!;
    return sums.map((sum) => sum / count);
  }
}

function pitchErrors(voice: Voice, f0: Float64Array, timed: readonly Label[]): number[] {
  const phonemes = perFrame(timed.map(phonemeOf), frameCounts(timed, voice.frameUnits));
  return [...scoreLogHz(timed, voice.frameUnits)].flatMap((logHz, t) =>
    isVowel(phonemes[t]!) && f0[t] ? [Math.abs(Math.log(f0[t]) - logHz) / CENT] : [],
  );
}

async function errorsOf(
  voice: Voice,
  take: Take,
  spectra: PhonemeMeans,
  lengths: PhonemeMeans,
): Promise<Table<number[]>> {
  const { score, timed, features, phonemes } = take;
  const { sampleRate, framePeriodMs } = voice.settings;
  const song = { labels: score };
  const began = performance.now();
  const tuned = await singSong(voice, song, { format: 'float32' });
  const timeShare = (performance.now() - began) / 1000 / (tuned.samples.length / sampleRate);
  const free = await singSong(voice, song, { format: 'float32', singerPitch: true });
  const [voicePitch, singerPitch] = [tuned, free].map(({ samples, timed }) =>
    pitchErrors(voice, trackF0(samples, sampleRate, { frameSeconds: framePeriodMs / 1000 }), timed),
  ) as [number[], number[]];

  const distortions = (mgc: Rows): number[] =>
    phonemes.flatMap((phoneme, t) =>
      phoneme && !isSilence(phoneme) ? [melCepstralDistortion([mgc[t]!], [features.mgc[t]!])] : [],
    );
  const msOf = ({ start, end }: Label): number => (1000 * (end - start)) / UNITS_PER_SECOND;
  const lengthErrors = (ms: readonly number[]): number[] =>
    timed.flatMap((label, i) =>
      take.hasLength[i] && !isSilence(phonemeOf(label)) ? [Math.abs(ms[i]! - msOf(label))] : [],
    );
  const meanFrames = score.map((label) => lengths.of(soundOf(label))[0]!);
  return {
    pitchCents: {
      voice: voicePitch,
      singerPitch,
      recording: pitchErrors(voice, features.f0, timed),
    },
    distortionDb: {
      voice: distortions((await streamsOf(voice, song, timed, {})).spectrum),
      noPostFilter: distortions(
        (await streamsOf(voice, song, timed, { postFilter: 'none' })).spectrum,
      ),
      baseline: distortions(phonemes.map((phoneme) => spectra.of(phoneme ?? ''))),
    },
    durationMs: {
      voice: lengthErrors(tuned.timed.map(msOf)),
      singerTiming: lengthErrors(
        (await predictTiming(voice, score, { singerTiming: true })).map(msOf),
      ),
      baseline: lengthErrors(meanFrames.map((frames) => frames * framePeriodMs)),
      baselineFitted: lengthErrors(
        placeOnBeat(score, { mean: meanFrames }, voice.frameUnits).map(msOf),
      ),
    },
    timeShare: { voice: [timeShare] },
  };
}

function summarise(songs: readonly Table<number[]>[]): Table<number> {
  const entries = Object.entries(MEASURES).map(([measure, kinds]) => {
    const centre = measure === 'pitchCents' ? median : mean;
    const pooled = (kind: string): number[] =>
      songs.flatMap((song) => (song as Record<string, Record<string, number[]>>)[measure]![kind]!);
    return [measure, Object.fromEntries(kinds.map((kind) => [kind, centre(pooled(kind))]))];
  });
  return Object.fromEntries(entries) as Table<number>;
}

/**
 * Scores a voice on songs left out of its training, beside a baseline that gives each phoneme its
 * mean over the training songs. The recordings' analyses are kept in `work`.
 */
export async function evaluateVoice(
  folder: string,
  work: string,
  options: CorpusOptions & { readonly part?: 'test' | 'validation' } = {},
): Promise<Evaluation> {
  const {
    voice: path = SHIPPED_VOICE,
    split = join(path, 'split.json'),
    part = 'test',
    onProgress,
  } = options;
  const voice = await loadVoice(path);
  try {
    requireWorld(voice);
    const corpus = await openCorpus(folder, split, voice, work);
    const [spectra, lengths] = [new PhonemeMeans(), new PhonemeMeans()];
    const { train, [part]: names } = corpus.songs;
    for (const [index, name] of train.entries()) {
      const { phonemes, features, timed, hasLength } = await corpus.read(name);
      phonemes.forEach((phoneme, t) => phoneme && spectra.add(phoneme, features.mgc[t]!));
      if (!hasLength.includes(true))
        throw new InputError(`The labels of ${name} do not fit its score.`);
      for (const label of timed.filter((_, i) => hasLength[i])) {
        lengths.add(
          soundOf(label),
          Float64Array.of(toFrames(label.end - label.start, voice.frameUnits)),
        );
      }
      onProgress?.({ stage: 'Averaging the training songs', done: index + 1, total: train.length });
    }
    const errors: Table<number[]>[] = [];
    for (const name of names) {
      errors.push(await errorsOf(voice, await corpus.read(name), spectra, lengths));
      onProgress?.({ stage: 'Singing', done: errors.length, total: names.length });
    }
    return {
      songs: errors.map((song, i) => ({ name: names[i]!, ...summarise([song]) })),
      all: summarise(errors),
    };
  } finally {
    await voice.close();
  }
}
