import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { sum } from '@rima/signal';
import { findPairs, OUTPUT_FOLDER } from './find.js';
import { readLanguage } from './language.js';
import { replaceOutput } from './output.js';
import { convertAll } from './pool.js';
import { readLabels } from './read-labels.js';
import type { Job, Outcome } from './recording.js';
import { checkSettings, type Settings } from './settings.js';

export interface Listeners {
  readonly onWarning: (text: string) => void;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface Conversion {
  readonly folder: string;
  readonly recordings: number;
  readonly segments: Outcome['segments'];
  readonly seconds: number;
}

const MOST_FAULTS_SHOWN = 50;

function refuse(faults: readonly string[]): void {
  if (faults.length === 0) return;
  const shown = faults.slice(0, MOST_FAULTS_SHOWN);
  if (faults.length > shown.length) shown.push(`… and ${faults.length - shown.length} more.`);
  throw new InputError([...shown, 'Nothing was written.'].join('\n'));
}

/** Reads all the text before any audio, so that most faults are named at once. */
async function planJobs(
  database: string,
  settings: Settings,
  warn: Listeners['onWarning'],
): Promise<Omit<Job, 'folder'>[]> {
  const { languageDef } = settings;
  const language = languageDef === undefined ? undefined : await readLanguage(languageDef, warn);
  const { pairs, faults } = await findPairs(database, warn);
  const jobs = [];
  for (const pair of pairs) {
    try {
      jobs.push({ ...pair, labels: await readLabels(pair.labelPath), language, settings });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error.message);
    }
  }
  refuse(faults);
  for (const { labels, labelPath } of jobs) {
    if (!language || labels.some(({ phoneme }) => language.vowels.has(phoneme))) continue;
    warn(`${labelPath} has none of the vowels in ${languageDef}.`);
  }
  return jobs;
}

/**
 * Cuts the labelled recordings under a folder into a DiffSinger dataset in its `diffsinger_db`.
 *
 * @throws InputError that names each file at fault. Earlier output is then left as it was.
 */
export async function convertCorpus(
  database: string,
  settings: Settings,
  { onWarning, onProgress }: Listeners,
): Promise<Conversion> {
  checkSettings(settings);
  if (!['parselmouth', 'harvest'].includes(settings.pitchExtractor)) {
    onWarning(
      `The pitch extractor "${settings.pitchExtractor}" is neither parselmouth nor harvest; using parselmouth.`,
    );
  }
  if (settings.useCents && !settings.estimateMidi) {
    onWarning('--use-cents does nothing without --estimate-midi.');
  }
  const jobs = await planJobs(database, settings, onWarning);
  const folder = join(database, OUTPUT_FOLDER);
  let segments: Outcome['segments'] = [];
  await replaceOutput(folder, async (staging) => {
    let done = 0;
    const outcomes = await convertAll(
      jobs.map((job) => ({ ...job, folder: staging })),
      settings.numProcesses,
      () => onProgress?.(++done, jobs.length),
    );
    for (const warning of outcomes.flatMap(({ warnings }) => warnings)) onWarning(warning);
    refuse(outcomes.flatMap(({ fault }) => fault ?? []));
    segments = outcomes.flatMap((outcome) => outcome.segments);
    if (segments.length === 0)
      refuse(['No singing was found between two pauses (sil, pau or SP).']);
    return segments.map(({ row }) => row);
  });
  const seconds = sum(segments.map((segment) => segment.seconds));
  return { folder, recordings: jobs.length, segments, seconds };
}
