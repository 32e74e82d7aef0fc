import { join, posix } from 'node:path';
import type { ImportedParameter } from '@rima/contracts';
import { readParameterTable } from '@rima/exchange';
import { causeOf, type Leftover } from './archive.js';

const MOMENT = /\d{8}_\d{6}/;

/**
 * OpenHSV saves a table wherever and however its user likes. One belongs to the recording whose
 * name, or else whose date and time, its own name has; failing that, to its folder's only recording.
 *
 * @param stems The recordings' paths without an ending.
 */
export async function assignTables(
  root: string,
  names: readonly string[],
  stems: readonly string[],
): Promise<{ tables: Map<string, ImportedParameter[]>; leftovers: Leftover[] }> {
  const leftovers: Leftover[] = [];
  const found = new Map<string, { name: string; rows: ImportedParameter[] }[]>();
  const recordings = stems.map((stem) => ({
    stem,
    folder: posix.dirname(stem),
    base: posix.basename(stem).toLowerCase(),
  }));
  for (const name of names.filter((one) => /\.csv$/i.test(one)).sort()) {
    const rows = await readParameterTable(join(root, name)).catch(
      (error: unknown) =>
        void leftovers.push({ name, status: 'passed over', cause: causeOf(error) }),
    );
    if (!rows) continue;
    const [own, folder] = [posix.basename(name).toLowerCase(), posix.dirname(name)];
    const moment = MOMENT.exec(own)?.[0];
    const beside = recordings.filter((one) => one.folder === folder);
    const [owner] =
      [
        beside.filter(({ base }) => own.startsWith(base)),
        moment ? recordings.filter(({ base }) => base.startsWith(moment)) : beside,
      ].find(({ length }) => length === 1) ?? [];
    if (owner) found.set(owner.stem, [...(found.get(owner.stem) ?? []), { name, rows }]);
    else {
      const cause =
        "It is not clear whose parameters these are. Start the file's name with the recording's.";
      leftovers.push({ name, status: 'passed over', cause });
    }
  }
  const tables = new Map<string, ImportedParameter[]>();
  for (const [stem, files] of found) {
    const sole = files.filter(({ name, rows }, i) => {
      const rivals = files.filter((other) => other.rows[0]!.signal === rows[0]!.signal);
      if (rivals.every((other) => JSON.stringify(other.rows) === JSON.stringify(rows)))
        return rivals[0] === files[i];
      const cause =
        'The recording has another table of this kind, with other values. Move one away.';
      leftovers.push({ name, status: 'passed over', cause });
      return false;
    });
    tables.set(
      stem,
      sole.flatMap(({ rows }) => rows),
    );
  }
  return { tables, leftovers };
}
