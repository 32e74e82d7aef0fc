import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { paintedFileNames, type PaintedFrame, type StoredFile } from '@rima/contracts';
import { writeAnalysis, writeFilm, writePaintedFrames } from '@rima/pipeline';
import { writeSegmentation, writeViewerFiles, type Analysis } from '@rima/pipeline';
import type { WorkContext } from './context.js';
import { earlierFiles, earlierFilm, type EarlierAnalysis } from './earlier.js';

interface Sources {
  readonly earlier: readonly EarlierAnalysis[];
  /** Empty if the network has run. */
  readonly segmentation: readonly StoredFile[];
  readonly painted: readonly PaintedFrame[];
  readonly audio?: string;
}

/** Writes those of an analysis's files that it cannot keep from an earlier one. */
export async function writeOutputs(
  context: WorkContext,
  analysis: Analysis,
  { earlier, segmentation, painted, audio }: Sources,
  folder: string,
): Promise<{ paths: string[]; kept: StoredFile[] }> {
  const footage = analysis.footage!;
  const film = await earlierFilm(context, earlier);
  const wanted = painted.map(({ frame }) => paintedFileNames(frame).picture);
  const kept = [...film, ...segmentation, ...(await earlierFiles(context, earlier, wanted))];
  const keptNames = kept.map(({ name }) => name);
  await mkdir(folder);
  const names = [
    ...(await writeAnalysis(analysis, folder)),
    ...(await writeViewerFiles(analysis, folder, audio)),
    ...(film.length > 0 ? [] : await writeFilm(analysis, folder)),
    ...(segmentation.length > 0 ? [] : await writeSegmentation(footage, folder)),
    ...(await writePaintedFrames(footage.video, painted, folder, keptNames)),
  ];
  return { paths: names.map((name) => join(folder, name)), kept };
}
