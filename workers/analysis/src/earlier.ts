// Only analyses of one recording share objects, and those are only ever erased together.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { AnalysisSettings, Result, StoredFile } from '@rima/contracts';
import { describeVersion, readSegmentation, SEGMENTATION_FILES } from '@rima/pipeline';
import type { AnalyzeOptions } from '@rima/pipeline';
import type { WorkContext } from './context.js';
import { fetchIntact } from './intact.js';

const FILM_FILES = ['frames.bin', 'frames.json'];

export interface EarlierAnalysis {
  readonly provenance: Result['provenance'];
  readonly files: readonly StoredFile[];
  /** Whether it analysed the frames that are now asked for. */
  readonly hasSameFrames: boolean;
}

/** The recording's finished analyses, the newest first. */
export async function earlierAnalyses(
  { database }: WorkContext,
  recordingId: string,
  { frames }: AnalysisSettings,
): Promise<EarlierAnalysis[]> {
  const analyses = await database.analysis.findMany({
    where: { job: { recordingId } },
    orderBy: { createdAt: 'desc' },
    select: { result: true, files: true, job: { select: { brief: true } } },
  });
  return analyses.map(({ result, files, job }) => {
    const { provenance } = result as Result;
    const had = frames ? provenance.settings.frames : (job.brief as AnalysisSettings).frames;
    const hasSameFrames = isDeepStrictEqual(had, frames);
    return { provenance, files: files as unknown as StoredFile[], hasSameFrames };
  });
}

/** What the network has made of these frames before, if nothing that decides it has changed. */
export async function earlierSegmentation(
  { store }: WorkContext,
  earlier: readonly EarlierAnalysis[],
  { roi, model }: Pick<AnalyzeOptions, 'roi' | 'model'>,
  folder: string,
): Promise<{ segmentation?: AnalyzeOptions['segmentation']; files: StoredFile[] }> {
  const none = { files: [] };
  if (earlier.length === 0) return none;
  // A model that cannot be read fails the analysis itself, with the cause.
  const now = await describeVersion(model, { decodes: true }).catch(() => null);
  const same = earlier.find(
    ({ provenance: { model, software, settings }, hasSameFrames }) =>
      hasSameFrames &&
      isDeepStrictEqual(settings.roi, roi ?? null) &&
      model.sha256 === now?.model.sha256 &&
      software.codeSha256 === now?.software.codeSha256 &&
      software.ffmpeg === now?.software.ffmpeg,
  );
  const files = same?.files.filter(({ name }) => SEGMENTATION_FILES.includes(name)) ?? [];
  if (files.length < SEGMENTATION_FILES.length) return none;
  await mkdir(folder);
  for (const file of files)
    if (!(await fetchIntact(store, file, join(folder, file.name)))) return none;
  return { segmentation: await readSegmentation(folder), files };
}

/** The newest file of each of these names, if the store still holds it at its size. */
export async function earlierFiles(
  { store }: WorkContext,
  earlier: readonly EarlierAnalysis[],
  names: readonly string[],
): Promise<StoredFile[]> {
  const all = earlier.flatMap(({ files }) => files);
  const kept = [];
  for (const file of names.flatMap((wanted) => all.find(({ name }) => name === wanted) ?? []))
    if ((await store.size(file.objectKey).catch(() => null)) === file.bytes) kept.push(file);
  return kept;
}

/** The pictures and their index, both of one analysis, or nothing. */
export async function earlierFilm(
  context: WorkContext,
  earlier: readonly EarlierAnalysis[],
): Promise<StoredFile[]> {
  const newest = earlier.filter(({ hasSameFrames }) => hasSameFrames).slice(0, 1);
  const files = await earlierFiles(context, newest, FILM_FILES);
  return files.length === FILM_FILES.length ? files : [];
}
