import { createHash } from 'node:crypto';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, recordingsAmong, type RecordingFiles } from '@rima/contracts';
import { isTiffStack } from '@rima/media';

const TIFF = /\.tiff?$/i;
const SYSTEM_FOLDER = /^(\.|\$RECYCLE\.BIN$|System Volume Information$|lost\+found$)/i;

export interface Sighting {
  /** Changes with the name, size or time of any of the files. */
  readonly signature: string;
  readonly bytes: number;
  readonly writtenAt: Date;
}

/** Many numbered stacks in one folder have names like those of one recording's pictures. */
function stacksIn({ files }: RecordingFiles, names: readonly string[]): RecordingFiles[] {
  return files
    .filter((name) => TIFF.test(name))
    .flatMap((stack) => {
      const stem = stack.replace(TIFF, '.').toLowerCase();
      const kin = names.filter((name) => name.toLowerCase().startsWith(stem));
      return recordingsAmong(kin).filter(({ path }) => path === stack);
    });
}

/** The recordings under `root`, and the subfolders that cannot be read. Links are not followed. */
export async function scan(root: string): Promise<{ found: RecordingFiles[]; shut: string[] }> {
  const names: string[] = [];
  const shut: string[] = [];
  async function walk(prefix: string): Promise<void> {
    const entries = await readdir(join(root, prefix), { withFileTypes: true }).catch(
      ({ code }: NodeJS.ErrnoException) => {
        if (!prefix) {
          throw new InputError(
            `The watched folder ${root} cannot be read (${code}). Connect its drive, or correct --watch.`,
          );
        }
        if (code !== 'ENOENT') shut.push(prefix);
        return [];
      },
    );
    for (const entry of entries) {
      if (entry.isFile()) names.push(prefix + entry.name);
      else if (entry.isDirectory() && !SYSTEM_FOLDER.test(entry.name))
        await walk(`${prefix}${entry.name}/`);
    }
  }
  await walk('');
  const found: RecordingFiles[] = [];
  for (const recording of recordingsAmong(names)) {
    const { kind, files } = recording;
    const isStacks =
      kind === 'pictures' && (await isTiffStack(join(root, files[0]!)).catch(() => false));
    if (isStacks) found.push(...stacksIn(recording, names));
    else if (kind !== 'audio') found.push(recording);
  }
  return { found, shut };
}

/** Null if a file has gone. */
export async function sight(root: string, { files }: RecordingFiles): Promise<Sighting | null> {
  const hash = createHash('sha256');
  let bytes = 0;
  let writtenAt: Date | undefined;
  for (const name of files) {
    const file = await stat(join(root, name)).catch(() => null);
    if (!file) return null;
    hash.update(JSON.stringify([name, file.size, file.mtimeMs]));
    bytes += file.size;
    writtenAt ??= file.mtime;
  }
  return writtenAt ? { signature: hash.digest('hex'), bytes, writtenAt } : null;
}
