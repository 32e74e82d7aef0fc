import { withInventory } from '@rima/database';
import type { Server } from './back-up.js';
import { faultOf, forEach, type Fault } from './copy.js';
import { listPath, objectPath, Shelf, tablePath, type Manifest } from './shelf.js';

export interface Check {
  objects: number;
  bytes: number;
  readonly faults: Record<string, Fault>;
}

/** Reads every object that a row refers to. */
export async function checkStore(
  { databaseUrl, store }: Server,
  sizeOnly?: boolean,
): Promise<Check> {
  const check: Check = { objects: 0, bytes: 0, faults: {} };
  await withInventory(databaseUrl, ({ objects }) =>
    forEach(objects(), async (object) =>
      tally(check, object, await faultOf(store, object.key, object, sizeOnly)),
    ),
  );
  const keys = Object.keys(check.faults);
  if (keys.length === 0) return check;
  // Those of a patient who was erased meanwhile.
  const erased = new Set(await withInventory(databaseUrl, ({ unknown }) => unknown(keys)));
  const faults = Object.entries(check.faults).filter(([key]) => !erased.has(key));
  return { ...check, faults: Object.fromEntries(faults) };
}

function tally(check: Check, { key, bytes }: { key: string; bytes: number }, fault?: Fault): void {
  check.objects++;
  check.bytes += bytes;
  if (fault) check.faults[key] = fault;
}

export async function checkRows(
  shelf: Shelf,
  snapshot: string,
  { tables, objectList }: Manifest,
): Promise<Record<string, Fault>> {
  const files = [
    ...tables.map((table) => [tablePath(snapshot, table.name), table] as const),
    [listPath(snapshot), objectList] as const,
  ];
  const faults: Record<string, Fault> = {};
  for (const [path, digest] of files) {
    const fault = await faultOf(shelf.files, path, digest);
    if (fault) faults[path] = fault;
  }
  return faults;
}

/** Reads every file of a snapshot. It needs no server. */
export async function checkBackup(
  folder: string,
  name?: string,
  sizeOnly?: boolean,
): Promise<Check> {
  const shelf = Shelf.at(folder);
  const snapshot = await shelf.choose(name);
  const faults = await checkRows(shelf, snapshot, await shelf.manifest(snapshot));
  const check: Check = { objects: 0, bytes: 0, faults };
  if (faults[listPath(snapshot)]) return check;
  await forEach(shelf.objects(snapshot), async (object) => {
    const key = objectPath(object.key);
    tally(check, { ...object, key }, await faultOf(shelf.files, key, object, sizeOnly));
  });
  return check;
}
