import { createHash } from 'node:crypto';
import { readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, recordingsAmong, resultSchema } from '@rima/contracts';
import type { RecordingFiles, Result } from '@rima/contracts';
import { analyzeRecording, describeVersion, measureAudioFile } from '@rima/pipeline';
import { prepareOutput, writeAnalysis, type AnalyzeOptions } from '@rima/pipeline';
import { withNetwork } from '@rima/segmentation';
import { replaceFile } from '../replace-file.js';
import { stampOf, walk } from '../walk.js';
import { batchTable, type Outcome } from './table.js';

export type { Outcome };

export const BATCH_TABLE = 'results.csv';
const RESULT_ENDING = '.rima';
/** Written after a result: the checksum of all that it depends on. */
const STAMP = 'batch.stamp';
const TABLE_EVERY_MS = 5000;

type Settings = Omit<AnalyzeOptions, 'video' | 'audio'>;

export interface Batch {
  readonly folder: string;
  readonly recordings: readonly RecordingFiles[];
  readonly unreadable: readonly Outcome[];
}

/** Null if the folder's numbered pictures are all that it holds: they are one recording. */
export async function findBatch(folder: string, out: string): Promise<Batch | null> {
  const results = await realpath(out).catch(() => null);
  const { names, unreadable } = await walk(
    folder,
    (path) => path === results || path.endsWith(RESULT_ENDING),
  );
  const recordings = recordingsAmong(names);
  const isOne = recordings.every(({ path }) => path === '.') && unreadable.length === 0;
  const hasPictures = names.some((name) => /^[^/]*\.(png|jpe?g|tiff?|bmp)$/i.test(name));
  if (isOne && hasPictures) return null;
  if (isOne) throw new InputError(`The folder holds no recording that Rima knows: ${folder}`);
  const failures = unreadable.map(({ name, cause }) => ({ file: name, error: cause }));
  return { folder, recordings, unreadable: failures };
}

async function keptResult(folder: string, stamp: string): Promise<Result | null> {
  try {
    if ((await readFile(join(folder, STAMP), 'utf8')) !== stamp) return null;
    return resultSchema.parse(JSON.parse(await readFile(join(folder, 'result.json'), 'utf8')));
  } catch {
    return null;
  }
}

async function analyzeOne(
  root: string,
  { kind, path, audio, files, missing }: RecordingFiles,
  out: string,
  { settings, version }: { settings: Settings; version: string },
): Promise<Outcome> {
  const folder = join(out, (path === '.' ? 'pictures' : path) + RESULT_ENDING);
  const stamp = createHash('sha256')
    .update(version + (await stampOf(root, files)))
    .digest('hex');
  const kept = await keptResult(folder, stamp);
  if (kept) return { file: path, result: kept, isKept: true };
  for (const name of [STAMP, 'result.json']) await rm(join(folder, name), { force: true });
  if (missing) throw new InputError(`${missing} is missing.`);
  const analysis = await (kind === 'audio'
    ? measureAudioFile(join(root, path), settings)
    : analyzeRecording({
        ...settings,
        video: join(root, path),
        audio: audio && join(root, audio),
      }));
  await writeAnalysis(analysis, folder);
  await writeFile(join(folder, STAMP), stamp);
  return { file: path, result: analysis.result };
}

/**
 * Analyses each recording into a folder of its own, and lists all in one table. A result of the
 * same files, settings, model and code is kept, so a run that was cut short goes on where it stopped.
 */
export async function analyzeBatch(
  { folder, recordings, unreadable }: Batch,
  out: string,
  settings: Settings,
  onOutcome: (outcome: Outcome, done: number, total: number) => void,
): Promise<Outcome[]> {
  await prepareOutput(out, []);
  if ((await realpath(out)) === (await realpath(folder)))
    throw new InputError('The results need a folder of their own. Choose another --out.');
  // A wrong model would fail every recording.
  await withNetwork(settings, (loading) => loading);
  const { software, model } = await describeVersion(settings.model);
  const chosen = Object.entries(settings).filter(([name]) => !/^(threads|model)$/.test(name));
  const version = JSON.stringify([software.codeSha256, model.sha256, chosen.sort()]);

  const outcomes = [...unreadable];
  const writeTable = (): Promise<void> =>
    replaceFile(join(out, BATCH_TABLE), batchTable(outcomes, settings.openhsv ?? false));
  let writtenAt = performance.now();
  for (const recording of recordings) {
    const outcome = await analyzeOne(folder, recording, out, { settings, version }).catch(
      (error: NodeJS.ErrnoException): Outcome => {
        if (error.code === 'ENOSPC') throw new InputError(`The disk that holds ${out} is full.`);
        const cause = error instanceof InputError ? error.message : `Rima failed: ${error.message}`;
        return { file: recording.path, error: cause };
      },
    );
    onOutcome(outcome, outcomes.push(outcome), recordings.length + unreadable.length);
    if (performance.now() - writtenAt < TABLE_EVERY_MS) continue;
    // Windows refuses while someone looks at the table.
    await writeTable().catch(() => undefined);
    writtenAt = performance.now();
  }
  await writeTable();
  return outcomes;
}
