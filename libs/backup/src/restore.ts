import { InputError } from '@rima/contracts';
import { loadDump, requireRoomForDump, withInventory } from '@rima/database';
import type { Server } from './back-up.js';
import { checkRows, type Check } from './check.js';
import { copyIntact, faultOf, forEach } from './copy.js';
import { objectPath, Shelf, tablePath } from './shelf.js';

interface Options {
  readonly snapshot?: string;
  /** Only puts back objects that the store lacks or has damaged, and leaves the database alone. */
  readonly objectsOnly?: boolean;
}

/** Throws unless the folder has that snapshot, or any. */
export async function requireBackup(folder: string, snapshot?: string): Promise<void> {
  await Shelf.at(folder).choose(snapshot);
}

/** The objects first, then all rows at once, so that it can be run again after any break. */
export async function restore(
  server: Server,
  folder: string,
  options: Options,
): Promise<Check & { snapshot: string }> {
  const shelf = Shelf.at(folder);
  const snapshot = await shelf.choose(options.snapshot);
  if (options.objectsOnly) return { snapshot, ...(await repair(server, shelf)) };
  const manifest = await shelf.manifest(snapshot);
  const [damaged] = Object.entries(await checkRows(shelf, snapshot, manifest));
  if (damaged)
    throw new InputError(`The backup's ${damaged[0]} is ${damaged[1]}. Choose another --snapshot.`);
  await requireRoomForDump(server.databaseUrl, manifest.migrations);

  const { store } = server;
  const check: Check = { objects: 0, bytes: 0, faults: {} };
  await forEach(shelf.objects(snapshot), async (object) => {
    const { key, bytes } = object;
    const fault =
      (await faultOf(store, key, object)) &&
      (await copyIntact([shelf.files, objectPath(key)], [store, key], object));
    if (fault) return void (check.faults[key] = manifest.faults[key] ?? fault);
    check.objects++;
    check.bytes += bytes;
  });
  const tables = manifest.tables.map((table) => ({
    ...table,
    rows: () => shelf.unpack(tablePath(snapshot, table.name)),
  }));
  await loadDump(server.databaseUrl, manifest.migrations, tables);
  return { snapshot, ...check };
}

/** Goes by the server's rows, so that an erased patient's objects do not come back. */
async function repair({ databaseUrl, store }: Server, shelf: Shelf): Promise<Check> {
  const check: Check = { objects: 0, bytes: 0, faults: {} };
  await withInventory(databaseUrl, ({ objects }) =>
    forEach(objects(), async (object) => {
      const { key, bytes } = object;
      const fault = await faultOf(store, key, object);
      if (!fault) return;
      if (await copyIntact([shelf.files, objectPath(key)], [store, key], object))
        return void (check.faults[key] = fault);
      check.objects++;
      check.bytes += bytes;
    }),
  );
  return check;
}
