import { join } from 'node:path';
import { counted, InputError, RESEARCH_NOTICE } from '@rima/contracts';
import type { AnalyzeOptions } from '@rima/pipeline';
import { printable, printJson } from '../terminal.js';

/** Resolves to false if the folder is one recording, of numbered pictures. */
export async function analyzeFolder(
  folder: string,
  out: string,
  { audio, json, ...settings }: Omit<AnalyzeOptions, 'video'> & { json?: boolean },
): Promise<boolean> {
  const { analyzeBatch, BATCH_TABLE, findBatch } = await import('@rima/archive/batch');
  const batch = await findBatch(folder, out);
  if (!batch) return false;
  if (audio) {
    throw new InputError(
      "--audio is for one recording. In a folder, a video's sound is the file of the same name.",
    );
  }
  const outcomes = await analyzeBatch(batch, out, settings, (outcome, done, total) => {
    const { file, result, error, isKept } = outcome;
    const state = `${result?.quality.status ?? 'failed'}${isKept ? ', from an earlier run' : ''}`;
    console.error(printable(`${done}/${total} ${file}: ${error ? `${state}. ${error}` : state}`));
  });
  const table = join(out, BATCH_TABLE);
  const failed = outcomes.filter(({ result }) => !result).length;
  if (json) printJson({ table, recordings: outcomes });
  console.error(printable(`${RESEARCH_NOTICE}\nTable: ${table}`));
  if (failed === 0) return true;
  throw new InputError(
    `${failed} of ${counted(outcomes.length, 'recording')} failed. The table gives each cause.`,
  );
}
