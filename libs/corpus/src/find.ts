import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { InputError } from '@rima/contracts';

export const OUTPUT_FOLDER = 'diffsinger_db';

export interface Pair {
  readonly stem: string;
  readonly labelPath: string;
  readonly audioPath: string;
}

/** Every file under a folder, through links, but for hidden ones and earlier output. */
async function filesUnder(folder: string, seen = new Set<string>()): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(
    ({ code = '' }: NodeJS.ErrnoException) => {
      const cause = { ENOENT: 'does not exist', ENOTDIR: 'is a file' }[code];
      throw new InputError(`The folder ${cause ?? `cannot be opened (${code})`}: ${folder}`);
    },
  );
  const real = await realpath(folder);
  if (seen.has(real)) return [];
  seen.add(real);
  const files: string[][] = [];
  for (const entry of entries) {
    if (entry.name.startsWith('.')) continue;
    const path = join(folder, entry.name);
    const target = entry.isSymbolicLink() ? await stat(path).catch(() => entry) : entry;
    if (!target.isDirectory()) files.push([path]);
    else if (!entry.name.startsWith(OUTPUT_FOLDER)) files.push(await filesUnder(path, seen));
  }
  return files.flat();
}

const compare = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** macOS and Windows compose accented letters differently. */
function byStem(paths: readonly string[], extension: string): Map<string, string[]> {
  const found = new Map<string, string[]>();
  for (const path of paths.filter((path) => extname(path).toLowerCase() === extension)) {
    const stem = basename(path, extname(path)).normalize();
    found.set(stem, [...(found.get(stem) ?? []), path]);
  }
  return found;
}

/** Each label file with its audio, in order of name, and the reasons why others have no pair. */
export async function findPairs(
  folder: string,
  warn: (text: string) => void,
): Promise<{ pairs: Pair[]; faults: string[] }> {
  const files = await filesUnder(folder);
  files.sort((a, b) => compare(basename(a), basename(b)) || compare(a, b));
  const [labels, audio] = [byStem(files, '.lab'), byStem(files, '.wav')];
  if (labels.size === 0) throw new InputError(`There is no .lab file under ${folder}.`);
  const pairs: Pair[] = [];
  const faults: string[] = [];
  for (const [stem, paths] of labels) {
    const labelPath = paths[0]!;
    const choices = audio.get(stem) ?? [];
    const audioPath = choices.find((path) => dirname(path) === dirname(labelPath)) ?? choices[0];
    if (paths.length > 1) {
      faults.push(
        `${paths.join(' and ')} would give segments of the same name. Rename or remove one.`,
      );
    } else if (!audioPath) {
      faults.push(`${labelPath} has no audio: there is no ${stem}.wav under ${folder}.`);
    } else if (/^[=+\-@\s]/.test(stem)) {
      faults.push(
        `${labelPath}: a spreadsheet would take a name that starts with "${stem[0]}" for a formula. Rename it and its audio.`,
      );
    } else {
      if (choices.length > 1)
        warn(`${choices.length} files are named ${stem}.wav; using ${audioPath}.`);
      pairs.push({ stem, labelPath, audioPath });
    }
  }
  return { pairs, faults };
}
