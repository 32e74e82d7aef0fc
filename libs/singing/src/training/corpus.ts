import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { InputError } from '@rima/contracts';
import { readAudio } from '@rima/media';
import { readMusicXml } from '@rima/musicxml';
import { median, resample } from '@rima/signal';
import { analyze } from '@rima/vocoder';
import { z } from 'zod';
import { readFeatureFiles, writeFeatureFiles } from '../feature-files.js';
import { readInput, readJson } from '../files.js';
import { frameCounts, isVowel, parseLabels, perFrame, toFrames, type Label } from '../labels.js';
import { CENT } from '../numbers.js';
import type { PhraseFeatures } from '../phrases.js';
import { sheetToMelody } from '../score/melody.js';
import { melodyToSong } from '../score/song.js';
import type { Design } from '../voice/design.js';
import { scoreLogHz } from '../voice/inputs.js';
import { align, soundOf, type Alignment } from './align.js';

const names = z.array(z.string()).min(1);
const splitSchema = z.object({
  validation: names,
  test: names,
  leftOut: z.array(z.string()).default([]),
});

export type Part = 'train' | 'validation' | 'test';

export interface CorpusOptions {
  /** A voice's folder, in place of the shipped one. */
  readonly voice?: string;
  /** Names the `validation`, `test` and `leftOut` songs, in place of the voice's split.json. */
  readonly split?: string;
  readonly onProgress?: (progress: { stage: string; done: number; total: number }) => void;
}

export interface Take extends Alignment {
  readonly name: string;
  /** In the key and octave in which it was sung. */
  readonly score: readonly Label[];
  readonly features: PhraseFeatures;
  /** For each frame, the score's phoneme; null where something else was sung. */
  readonly phonemes: readonly (string | null)[];
  /** The median distance of the sung vowels from the score. */
  readonly tuningCents: number;
}

export interface Corpus {
  readonly songs: Record<Part, string[]>;
  read(name: string): Promise<Take>;
}

async function filesByStem(folder: string, pattern: RegExp): Promise<Map<string, string>> {
  const files = await readdir(folder).catch(() => {
    throw new InputError(
      `A corpus has the folders audio, musicxml and lab, but there is no ${folder}.`,
    );
  });
  const wanted = files.filter((file) => pattern.test(file) && !file.startsWith('.')).sort();
  return new Map(wanted.map((file) => [parse(file).name, join(folder, file)]));
}

/** A recording's features, kept in `cache` under the hash of all that they depend on. */
async function featuresOf(path: string, design: Design, cache: string): Promise<PhraseFeatures> {
  const { sampleRate, framePeriodMs, acoustic } = design.settings;
  const options = { frameSeconds: framePeriodMs / 1000, coefficients: acoustic.streams[0]!.size };
  const hash = createHash('sha256').update(await readInput(path, 'audio'));
  const stem = join(
    cache,
    hash
      .update(JSON.stringify([sampleRate, options]))
      .digest('hex')
      .slice(0, 16),
  );
  if (existsSync(`${stem}.done`)) return readFeatureFiles(stem, design);
  const audio = await readAudio(path);
  const [first] = audio.channels as [Float32Array];
  const samples =
    audio.sampleRate === sampleRate ? first : resample(first, audio.sampleRate, sampleRate);
  const features = analyze(samples, sampleRate, options);
  await writeFeatureFiles(stem, features);
  await writeFile(`${stem}.done`, '');
  return features;
}

/** Songs with a recording in audio/, a score in musicxml/ and labels of what was sung in lab/. */
export async function openCorpus(
  folder: string,
  splitPath: string,
  design: Design,
  work: string,
): Promise<Corpus> {
  const audio = await filesByStem(join(folder, 'audio'), /\.(wav|flac)$/i);
  const scores = await filesByStem(join(folder, 'musicxml'), /\.(musicxml|xml|mxl)$/i);
  const labels = await filesByStem(join(folder, 'lab'), /\.lab$/i);
  const { validation, test, leftOut } = await readJson(splitPath, 'split', splitSchema);
  const train = [...audio.keys()].filter(
    (name) => ![...validation, ...test, ...leftOut].includes(name),
  );
  for (const name of [...train, ...validation, ...test]) {
    const lacking = Object.entries({ audio, musicxml: scores, lab: labels }).find(
      ([, files]) => !files.has(name),
    );
    if (lacking)
      throw new InputError(
        `The song ${name} has no file in ${join(folder, lacking[0])}. See ${splitPath}.`,
      );
  }
  if (train.length === 0) throw new InputError(`${splitPath} leaves no song to train on.`);
  const cache = join(work, 'analysed');
  await mkdir(cache, { recursive: true }).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`The folder ${cache} cannot be made (${error.code}).`);
  });
  const { frameUnits } = design;

  const read = async (name: string): Promise<Take> => {
    const melody = sheetToMelody(readMusicXml(await readInput(scores.get(name)!, 'score')));
    const sung = parseLabels(await readInput(labels.get(name)!, 'label'), labels.get(name)!);
    const features = await featuresOf(audio.get(name)!, design, cache);
    const { timed } = align(melodyToSong(melody).labels, sung, frameUnits);
    const phonemes: (string | null)[] = perFrame(
      timed.map(soundOf),
      frameCounts(timed, frameUnits),
    );
    for (const label of sung) {
      for (let t = toFrames(label.start, frameUnits); t < toFrames(label.end, frameUnits); t++) {
        if (phonemes[t] !== soundOf(label)) phonemes[t] = null;
      }
    }
    phonemes.fill(null, features.f0.length);
    const offsets = scoreLogHz(timed, frameUnits)
      .map((logHz, t) => (Math.log(features.f0[t]!) - logHz) / CENT)
      .filter((cents, t) => isVowel(phonemes[t] ?? '') && Number.isFinite(cents));
    if (offsets.length === 0) throw new InputError('its labels meet no voiced vowel of its score.');
    const transpose = Math.round(median(offsets) / 100);
    const score = melodyToSong(melody, { transpose }).labels;
    const tuningCents = median(offsets) - 100 * transpose;
    return { name, score, ...align(score, sung, frameUnits), features, phonemes, tuningCents };
  };
  return {
    songs: { train, validation, test },
    read: (name) =>
      read(name).catch((error: Error) => {
        throw error instanceof InputError
          ? new InputError(`In the song ${name}: ${error.message}`)
          : error;
      }),
  };
}
