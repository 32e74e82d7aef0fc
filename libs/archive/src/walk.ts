import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';

const MOST_FILES = 5_000_000;
const OF_THE_SYSTEM = /^(\.|~\$|\$RECYCLE\.BIN$|System Volume Information$|__MACOSX$)/i;

export interface Listing {
  /** Within the folder, with "/" between folders. */
  readonly names: string[];
  /** Folders that could not be listed. */
  readonly unreadable: { name: string; cause: string }[];
}

/** Every file at any depth. Links are followed, and each folder is entered once. */
export async function walk(
  root: string,
  isSkipped: (realPath: string) => boolean = () => false,
): Promise<Listing> {
  const listing: Listing = { names: [], unreadable: [] };
  const entered = new Set<string>();
  const enter = async (folder: string): Promise<void> => {
    const real = await realpath(join(root, folder));
    if (entered.has(real) || (folder && isSkipped(real))) return;
    entered.add(real);
    for (const entry of await readdir(real, { withFileTypes: true })) {
      if (OF_THE_SYSTEM.test(entry.name)) continue;
      const name = folder ? `${folder}/${entry.name}` : entry.name;
      const kind = entry.isSymbolicLink() ? await stat(join(root, name)).catch(() => null) : entry;
      if (kind?.isDirectory()) {
        await enter(name).catch((error: NodeJS.ErrnoException) => {
          if (!error.code) throw error;
          listing.unreadable.push({ name, cause: `The folder cannot be read (${error.code}).` });
        });
      } else if (listing.names.push(name) > MOST_FILES) {
        throw new InputError(`The folder has over ${MOST_FILES} files. Take a part at a time.`);
      }
    }
  };
  await enter('').catch((error: NodeJS.ErrnoException) => {
    if (!error.code) throw error;
    const causes: Record<string, string> = { ENOENT: 'does not exist', ENOTDIR: 'is a file' };
    const cause = causes[error.code] ?? `cannot be read (${error.code})`;
    throw new InputError(`The folder ${cause}: ${root}`);
  });
  return listing;
}

/** Changes when one of the files does. */
export async function stampOf(root: string, names: readonly string[]): Promise<string> {
  const stamps = [];
  for (const name of names) {
    const file = await stat(join(root, name)).catch(() => null);
    stamps.push([name, file?.size, file?.mtimeMs]);
  }
  return JSON.stringify(stamps);
}
