import { constants } from 'node:fs';
import { access, mkdir, stat, writeFile } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { InputError } from '@rima/contracts';
import { encodeWav, isFolder, writeWav } from '@rima/media';
import { readFeatureFiles, writeFeatureFiles } from '../feature-files.js';
import { readInput } from '../files.js';
import { formatLabels, monoLabels, parseLabels } from '../labels.js';
import { phraseFeatures, phraseList, phraseWaveform } from '../phrases.js';
import { singSong, timeSong, warningsOf, type Singing, type SingOptions } from '../sing.js';
import { loadVoice, type Voice } from '../voice/voice.js';
import { chooseVocoder } from '../waveform/vocode.js';
import type { ScoreOptions } from './read-score.js';
import { readSong, refuse, refuseScoreOptions } from './read-song.js';

export interface SingFileOptions extends ScoreOptions, Omit<SingOptions, 'timing'> {
  readonly out: string;
  readonly voice?: string;
  readonly provider?: string;
  /** A file of mono labels. */
  readonly timing?: string;
  readonly phrase?: number;
  /** A folder for the labels, the phrase list and the feature files. */
  readonly features?: string;
}

export interface Summary {
  readonly seconds: number;
  readonly sampleRate: number;
  readonly voice: string;
  readonly credit: string;
  readonly warnings: readonly string[];
}

type Sound = Pick<Singing, 'samples' | 'warnings'>;

async function prepareFolder(path: string): Promise<void> {
  try {
    await mkdir(path, { recursive: true });
    await access(path, constants.W_OK);
  } catch (error) {
    throw new InputError(
      `The folder ${path} cannot be written (${(error as NodeJS.ErrnoException).code}).`,
    );
  }
}

async function isSameFile(a: string, b: string): Promise<boolean> {
  const [first, second] = await Promise.all([a, b].map((path) => stat(path).catch(() => null)));
  return !!first && first.dev === second?.dev && first.ino === second.ino;
}

async function singScore(
  voice: Voice,
  path: string,
  { timing: lab, ...rest }: SingFileOptions,
): Promise<Sound> {
  const song = await readSong(path, rest);
  const options = {
    ...rest,
    timing: lab ? parseLabels(await readInput(lab, 'timing'), lab) : undefined,
  };
  const { features: folder, phrase } = options;
  if (folder === undefined && phrase === undefined) return singSong(voice, song, options);

  const timing = monoLabels(await timeSong(voice, song, options));
  const features = await phraseFeatures(voice, song, { ...options, timing });
  if (folder !== undefined) {
    await prepareFolder(folder);
    const stem = join(folder, parse(path).name);
    const texts = {
      'full.lab': formatLabels(song.labels),
      'mono.lab': formatLabels(monoLabels(song.labels)),
      'timing.lab': formatLabels(timing),
      'phrases.txt': phraseList(song.labels, timing),
    };
    for (const [ending, text] of Object.entries(texts)) {
      // The user's own timing may be that file, with their remarks in it.
      if (lab && (await isSameFile(lab, `${stem}.${ending}`))) continue;
      await writeFile(`${stem}.${ending}`, text);
    }
    await writeFeatureFiles(phrase === undefined ? stem : `${stem}-${phrase}`, features);
  }
  return {
    samples: await phraseWaveform(voice, features, options),
    warnings: warningsOf(voice, song),
  };
}

async function singFeatures(voice: Voice, stem: string, options: SingFileOptions): Promise<Sound> {
  const { timing, phrase, features, styleShift, singerPitch, singerTiming } = options;
  refuseScoreOptions(options, 'feature files');
  refuse(
    {
      timing,
      phrase,
      features,
      'style-shift': styleShift,
      'singer-pitch': singerPitch,
      'singer-timing': singerTiming,
      'post-filter': options.postFilter,
      'no-smoothing': options.smoothing === false,
      'smoothing-cutoff': options.smoothingCutoffHz,
      'smoothing-cutoff-f0': options.smoothingCutoffF0Hz,
      'vuv-threshold': options.vuvThreshold,
      'force-fix-vuv': options.forceFixVuv,
      'fill-silence-to-rest': options.fillSilenceToRest,
      segmented: options.segmented,
    },
    'feature files',
  );
  return {
    samples: await phraseWaveform(voice, await readFeatureFiles(stem, voice), options),
    warnings: [],
  };
}

/** `rima sing`: a score, labels or feature files in, a WAV out. */
export async function singFile(path: string, options: SingFileOptions): Promise<Summary> {
  const { out } = options;
  if (!/\.wav$/i.test(out) || (await isFolder(out))) {
    throw new InputError(`--out must name a .wav file, got ${out}`);
  }
  const voice = await loadVoice(options.voice, options.provider);
  try {
    chooseVocoder(voice, options.vocoder);
    await prepareFolder(dirname(out));
    const stem = /^(.*)\.(f0|mgc|bap)$/s.exec(path)?.[1];
    const { samples, warnings } = await (stem
      ? singFeatures(voice, stem, options)
      : singScore(voice, path, options));
    const { sampleRate, name, credit } = voice.settings;
    await (
      samples instanceof Int16Array
        ? writeFile(out, encodeWav(samples, sampleRate))
        : writeWav(out, { sampleRate, channels: [samples] })
    ).catch(({ code }: NodeJS.ErrnoException) => {
      throw new InputError(`${out} cannot be written (${code}).`);
    });
    return { seconds: samples.length / sampleRate, sampleRate, voice: name, credit, warnings };
  } finally {
    await voice.close();
  }
}
