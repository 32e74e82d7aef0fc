import { readdir } from 'node:fs/promises';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { isFolder } from './container.js';

/** A file's name without its folder and ending. */
export function stemOf(path: string): string {
  return parse(path).name;
}

/**
 * The file beside a file or folder that has its name and the first of these endings, in any letter
 * case. OpenHSV's `NAME_lossless.mp4` shares the companions of `NAME.mp4`.
 */
export async function findCompanion(
  path: string,
  endings: readonly string[],
): Promise<string | undefined> {
  const [place, stem] = (await isFolder(path))
    ? [join(path, '..'), basename(resolve(path))]
    : [dirname(path), stemOf(path)];
  const names = await readdir(place).catch(() => []);
  const wanted = [stem, stem.replace(/_lossless$/i, '')].flatMap((one) =>
    endings.map((ending) => one + ending),
  );
  const [found] = wanted.flatMap(
    (one) =>
      names.find((name) => name === one) ??
      names.find((name) => name.toLowerCase() === one.toLowerCase()) ??
      [],
  );
  return found && join(place, found);
}
