import { realpath, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '@rima/contracts';
import { loadSharp } from '@rima/media';
import { encodeMaskFile } from '@rima/segmentation';
import type { Analysis } from '../analysis.js';
import { prepareFolder } from '../folder.js';
import { drawPictures } from './pictures.js';
import { confidenceCsv, cyclesCsv, parametersCsv, waveformCsv } from './tables.js';

/** result.json is written last, so a folder that has it is whole. */
const NAMES = [
  'gaw.csv',
  'cycles.csv',
  'parameters.csv',
  'confidence.csv',
  'masks.rmsk',
  'outlines.png',
  'phonovibrogram.png',
  'kymogram.png',
  'report.html',
  'result.json',
] as const;

type Contents = Partial<Record<(typeof NAMES)[number], string | Buffer>>;

/** Makes the folder, and refuses one in which a result would replace an input. */
export async function prepareOutput(
  folder: string,
  inputs: readonly (string | undefined)[],
): Promise<void> {
  await prepareFolder(folder);
  const resolved = (path: string): Promise<string | null> => realpath(path).catch(() => null);
  const outputs = await Promise.all(NAMES.map((name) => resolved(join(folder, name))));
  for (const input of inputs) {
    const path = input && (await resolved(input));
    if (path && outputs.includes(path))
      throw new InputError(`The results would replace ${input}. Choose another --out.`);
  }
}

/** Loads the drawing libraries, for a caller with time to spare before it writes. Never rejects. */
export async function preloadOutput(): Promise<void> {
  await import('../report/report.js').then(loadSharp).catch(() => undefined);
}

async function encodeNumbers({ result, waveform, footage }: Analysis): Promise<Contents> {
  // The pictures' decoder starts first, and works meanwhile.
  await setImmediate();
  return {
    'gaw.csv': waveform && waveformCsv(waveform),
    'cycles.csv': waveform && cyclesCsv(waveform),
    'parameters.csv': parametersCsv(result),
    'confidence.csv': footage && waveform && confidenceCsv(footage, waveform),
    'masks.rmsk':
      footage &&
      waveform &&
      encodeMaskFile(footage.masks, { ...footage.video, firstFrame: waveform.firstFrame }),
  };
}

/** Writes the result, its tables, pictures and report in place of earlier ones; returns their names. */
export async function writeAnalysis(analysis: Analysis, folder: string): Promise<string[]> {
  const { result, waveform, footage } = analysis;
  await prepareFolder(folder);
  const [pictures, numbers, { renderReport }] = await Promise.all([
    footage && waveform ? drawPictures(footage, waveform) : null,
    encodeNumbers(analysis),
    import('../report/report.js'),
  ]);
  const contents: Contents = {
    ...numbers,
    'outlines.png': pictures?.outlines,
    'phonovibrogram.png': pictures?.phonovibrogram,
    'kymogram.png': pictures?.kymogram,
    'report.html': await renderReport(analysis, pictures),
    'result.json': `${JSON.stringify(result, null, 2)}\n`,
  };
  // An earlier result's files would pass for this one's.
  for (const name of NAMES.toReversed()) await rm(join(folder, name), { force: true });
  const names = NAMES.filter((name) => contents[name] !== undefined);
  for (const name of names) await writeFile(join(folder, name), contents[name]!);
  return names;
}
