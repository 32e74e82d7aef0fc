import { mkdir, mkdtemp, readdir, readFile, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { InputError } from '@rima/contracts';
import { namesIn, type Transcription, transcriptionsCsv } from './formats.js';

const TABLE = 'transcriptions.csv';
const EXTENSIONS = ['.wav', '.ds', '.lab', '.txt'];

/** Moves finished segments into place, and removes those of the run before. Other files stay. */
async function publish(staging: string, output: string, rows: Transcription[]): Promise<void> {
  const wavs = join(output, 'wavs');
  const fresh = await readdir(staging);
  await writeFile(join(staging, TABLE), transcriptionsCsv(rows));
  await mkdir(wavs, { recursive: true });
  const earlier = namesIn(await readFile(join(output, TABLE), 'utf8').catch(() => ''));
  const ours = new Set([...earlier, ...rows.map(({ name }) => name)]);
  // No table must describe a mixture of two runs, if this one is cut short.
  await rm(join(output, TABLE), { force: true });
  for (const file of await readdir(wavs)) {
    const { name, ext } = parse(file);
    if (ours.has(name) && EXTENSIONS.includes(ext)) await rm(join(wavs, file));
  }
  for (const file of fresh) await rename(join(staging, file), join(wavs, file));
  await rename(join(staging, TABLE), join(output, TABLE));
}

/** Lets `fill` write segments to a hidden folder. The output changes only if it succeeds. */
export async function replaceOutput(
  output: string,
  fill: (staging: string) => Promise<Transcription[]>,
): Promise<void> {
  const refuse = ({ code }: NodeJS.ErrnoException): never => {
    throw new InputError(`The folder ${output} cannot be written to (${code}).`);
  };
  const made = await mkdir(output, { recursive: true }).catch(refuse);
  const staging = await mkdtemp(join(output, '.partial-')).catch(refuse);
  try {
    await publish(staging, output, await fill(staging)).catch(refuse);
  } finally {
    await rm(staging, { recursive: true, force: true });
    if (made && (await readdir(output)).length === 0) await rmdir(output);
  }
}
