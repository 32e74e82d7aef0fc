import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import {
  descendsFrom,
  withBackupLock,
  withInventory,
  withSnapshot,
  type Snapshot,
} from '@rima/database';
import type { ObjectStore } from '@rima/storage';
import { copyIntact, faultOf, forEach, orMissing, type Fault } from './copy.js';
import { damagedPath, listPath, objectPath, Shelf, tablePath, type Manifest } from './shelf.js';

export interface Server {
  readonly databaseUrl: string;
  readonly store: ObjectStore;
}

interface Backup {
  readonly snapshot: string;
  readonly objects: number;
  readonly copied: number;
  readonly copiedBytes: number;
  readonly faults: Record<string, Fault>;
  readonly removedSnapshots: number;
}

const MOST_TRIES = 3;

/**
 * Adds a snapshot to the folder, and the objects that it lacks. Objects are written before the
 * rows that name them and never change, so those of a snapshot can be copied after it.
 *
 * @param keep How many of this server's snapshots stay; all, without it.
 */
export function backUp(server: Server, folder: string, keep?: number): Promise<Backup> {
  return withBackupLock(server.databaseUrl, folder, async () => {
    const shelf = Shelf.at(folder);
    await requireOwn(server, shelf);
    return addSnapshot(server, shelf, keep);
  });
}

/** The snapshot of a wiped server would be the newest, and a restore would take it. */
async function requireOwn({ databaseUrl }: Server, shelf: Shelf): Promise<void> {
  let isForeign = false;
  for (const snapshot of (await shelf.snapshots()).reverse()) {
    const { anchors } = await shelf.manifest(snapshot).catch(() => ({ anchors: {} }));
    if (Object.keys(anchors).length === 0) continue;
    if (await descendsFrom(databaseUrl, anchors)) return;
    isForeign = true;
  }
  if (isForeign)
    throw new InputError(
      `${shelf.folder} is the backup of another database. If this server has lost its data, restore it. Else choose a new folder.`,
    );
}

async function addSnapshot(server: Server, shelf: Shelf, keep?: number): Promise<Backup> {
  for (let tries = 1; ; tries++) {
    const snapshot = new Date().toISOString().replace(/[:.]/g, '-');
    const rows = await withSnapshot(server.databaseUrl, (state) =>
      saveRows(state, shelf, snapshot),
    );
    const copy = await saveObjects(server.store, shelf, snapshot);
    if (tries < MOST_TRIES && (await wasErased(server, Object.keys(copy.faults)))) {
      await removeSnapshot(shelf, snapshot);
      continue;
    }
    await shelf.finish(snapshot, { ...rows, faults: copy.faults });
    // An older snapshot may be all that is left of what has gone wrong.
    const mayPrune = keep && Object.keys(copy.faults).length === 0;
    return { snapshot, ...copy, removedSnapshots: mayPrune ? await prune(server, shelf, keep) : 0 };
  }
}

async function saveRows(
  state: Snapshot,
  shelf: Shelf,
  snapshot: string,
): Promise<Omit<Manifest, 'format' | 'faults'>> {
  const tables = [];
  for (const table of state.tables) {
    const digest = await shelf.pack(tablePath(snapshot, table.name), state.rows(table));
    tables.push({ name: table.name, columns: [...table.columns], ...digest });
  }
  async function* lines(): AsyncGenerator<string> {
    for await (const object of state.objects()) yield `${JSON.stringify(object)}\n`;
  }
  const objectList = await shelf.pack(listPath(snapshot), lines());
  return { migrations: state.migrations, anchors: state.anchors, tables, objectList };
}

async function saveObjects(
  store: ObjectStore,
  shelf: Shelf,
  snapshot: string,
): Promise<Omit<Backup, 'snapshot' | 'removedSnapshots'>> {
  const copy = { objects: 0, copied: 0, copiedBytes: 0, faults: {} as Record<string, Fault> };
  await forEach(shelf.objects(snapshot), async (object) => {
    const { key, bytes } = object;
    copy.objects++;
    if (!(await faultOf(shelf.files, objectPath(key), object, true))) return;
    const fault = await copyIntact([store, key], [shelf.files, objectPath(key)], object);
    if (fault === 'altered') await shelf.files.put(damagedPath(key), await store.read(key));
    if (fault) return void (copy.faults[key] = fault);
    copy.copied++;
    copy.copiedBytes += bytes;
  });
  return copy;
}

/** A patient who was erased since the snapshot takes their objects along. */
async function wasErased({ databaseUrl }: Server, keys: readonly string[]): Promise<boolean> {
  if (keys.length === 0) return false;
  return (await withInventory(databaseUrl, ({ unknown }) => unknown(keys))).length > 0;
}

function removeSnapshot({ folder }: Shelf, snapshot: string): Promise<void> {
  return rm(join(folder, 'snapshots', snapshot), { recursive: true });
}

/** Only snapshots that this database has grown from go, so that an emptied server destroys no backup. */
async function prune({ databaseUrl }: Server, shelf: Shelf, keep: number): Promise<number> {
  const all = await shelf.snapshots();
  const old = [];
  for (const snapshot of all.slice(0, -keep)) {
    if (await descendsFrom(databaseUrl, (await shelf.manifest(snapshot)).anchors))
      old.push(snapshot);
  }
  const oldestKept = all.slice(-keep)[0]!;
  old.push(...(await shelf.begun()).filter((name) => name < oldestKept && !all.includes(name)));
  const unwanted = new Set<string>();
  for (const snapshot of old) {
    // A backup that broke off before its list has copied no object.
    if ((await shelf.files.size(listPath(snapshot)).catch(orMissing)) === 'missing') continue;
    for await (const { key } of shelf.objects(snapshot)) unwanted.add(key);
  }
  for (const snapshot of old.length > 0 ? all : []) {
    if (old.includes(snapshot)) continue;
    for await (const { key } of shelf.objects(snapshot)) unwanted.delete(key);
  }
  for (const snapshot of old) await removeSnapshot(shelf, snapshot);
  for (const key of unwanted) {
    for (const path of [objectPath(key), damagedPath(key)]) await shelf.files.remove(path);
  }
  await rm(join(shelf.folder, '.incoming'), { recursive: true, force: true });
  return old.length;
}
