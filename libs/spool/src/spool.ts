import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { mkdir, readdir, rename, rm, statfs } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { formatBytes, InputError, type TakePatient } from '@rima/contracts';
import { z } from 'zod';
import { explainDisk, readJson, syncFolder, writeJson } from './disk.js';
import { Draft, MANIFEST, removeAbandoned } from './staging.js';
import { detailsSchema, manifestSchema, toTake } from './take.js';
import type { Manifest, Take, TakeDetails, TakeFile } from './take.js';

const FORMAT = 1;
const KEPT_NOTES = 100;
const LOW_BYTES = 2e9;
const LOW_TAKES = 5;

export interface Space {
  readonly freeBytes: number;
  readonly warning: string | null;
}

/** Takes on disk. It emits `change` when one is saved, changed or removed. */
export class Spool extends EventEmitter<{ change: [] }> {
  private lastChange: Promise<unknown> = Promise.resolve();

  private constructor(readonly folder: string) {
    super();
  }

  /** Makes the folder if it is missing. */
  static async open(path: string): Promise<Spool> {
    const folder = resolve(path);
    const mark = join(folder, 'spool.json');
    try {
      const stated = (await readJson(mark)) as { format?: unknown } | null | undefined;
      if (stated !== undefined && stated?.format !== FORMAT) {
        throw new InputError(
          `${mark} is damaged, or a newer Rima wrote it. Update Rima; the takes are untouched.`,
        );
      }
      for (const name of ['staging', 'takes'])
        await mkdir(join(folder, name), { recursive: true, mode: 0o700 });
      if (!stated) {
        await writeJson(mark, { format: FORMAT });
        await syncFolder(dirname(folder));
      }
      await removeAbandoned(join(folder, 'staging'));
    } catch (error) {
      throw explainDisk(error, folder);
    }
    return new Spool(folder);
  }

  /**
   * `write` names each file to the draft and writes it. Once this resolves, the take outlasts a
   * crash or a power cut. If it throws, nothing is kept. Saving an `id` again changes nothing, here
   * or on the server.
   */
  async save(
    details: TakeDetails,
    write: (draft: Draft) => Promise<void>,
    id: string = randomUUID(),
  ): Promise<Take> {
    const checked = check(detailsSchema, details);
    const earlier = await this.get(id);
    if (earlier) return earlier;
    const draft = new Draft(this.newStagingPath());
    try {
      await mkdir(draft.folder, { mode: 0o700 });
      await write(draft);
      const files = await draft.seal();
      const savedAt = new Date().toISOString();
      const manifest = { ...checked, id, savedAt, files, problem: null, recordingId: null };
      await writeJson(join(draft.folder, MANIFEST), manifest);
      await rename(draft.folder, this.folderOf(id));
      await syncFolder(join(this.folder, 'takes'));
      this.emit('change');
      return toTake(manifest);
    } catch (error) {
      await rm(draft.folder, { recursive: true, force: true });
      throw explainDisk(error, this.folder);
    }
  }

  async get(id: string): Promise<Take | null> {
    const manifest = await this.read(id);
    return manifest && toTake(manifest);
  }

  /** The newest first, with the last 100 that were delivered. */
  async list(): Promise<Take[]> {
    const takes = await Promise.all((await this.ids()).map((id) => this.get(id)));
    return takes.filter((take) => take !== null).sort((a, b) => b.savedAt.localeCompare(a.savedAt));
  }

  /** The folders of takes whose description cannot be read. Nothing ever removes them. */
  async damaged(): Promise<string[]> {
    const folders: string[] = [];
    for (const id of await this.ids()) if (!(await this.read(id))) folders.push(this.folderOf(id));
    return folders;
  }

  pathOf({ id }: Take, { name }: TakeFile): string {
    return join(this.folderOf(id), name);
  }

  /** Gives a patient to a take that is held or in the inbox, and so lets it go. */
  assign(
    id: string,
    change: Partial<Omit<TakeDetails, 'patient'>> & { patient: TakePatient },
  ): Promise<Take> {
    return this.change(id, (manifest) => {
      refuseIfSent(manifest);
      const given = Object.entries(change).filter(([, value]) => value !== undefined);
      return check(manifestSchema, { ...manifest, ...Object.fromEntries(given), problem: null });
    });
  }

  /** Lets a held take be tried again as it is. */
  retry(id: string): Promise<Take> {
    return this.change(id, (manifest) => ({ ...manifest, problem: null }));
  }

  /** Deletes a take that is held or in the inbox, for good. */
  discard(id: string): Promise<void> {
    return this.inTurn(async () => {
      refuseIfSent(await this.need(id));
      await this.remove(id);
    });
  }

  hold(id: string, problem: string): Promise<Take> {
    return this.change(id, (manifest) => ({ ...manifest, problem }));
  }

  /** Only for a take whose every file the server has confirmed. */
  async markDelivered(id: string, recordingId: string): Promise<void> {
    const note = (): Promise<Take> => this.change(id, (manifest) => ({ ...manifest, recordingId }));
    await note().catch(async () => {
      // On a full disk, only the files' going makes room for the note.
      await this.removeFiles(await this.need(id));
      await note();
    });
    await this.tidy();
  }

  /** Removes the files of delivered takes, and the oldest notes of them. */
  async tidy(): Promise<void> {
    const delivered = (await this.list()).filter(({ state }) => state === 'delivered');
    for (const take of delivered.slice(0, KEPT_NOTES)) await this.removeFiles(take);
    for (const { id } of delivered.slice(KEPT_NOTES)) await this.inTurn(() => this.remove(id));
  }

  /** Warns below 2 GB, or room for five takes of this size or of the largest recent one. */
  async space(takeBytes = 0): Promise<Space> {
    const { bavail, bsize } = await statfs(this.folder);
    const freeBytes = bavail * bsize;
    const largest = Math.max(takeBytes, ...(await this.list()).map(({ bytes }) => bytes));
    if (freeBytes >= Math.max(LOW_BYTES, LOW_TAKES * largest)) return { freeBytes, warning: null };
    const warning = `Only ${formatBytes(freeBytes)} are free on the disk of ${this.folder}. Free some space, or let the waiting takes reach the server.`;
    return { freeBytes, warning };
  }

  private async ids(): Promise<string[]> {
    return (await readdir(join(this.folder, 'takes'))).filter(isId);
  }

  private async read(id: string): Promise<Manifest | null> {
    return manifestSchema.safeParse(await readJson(join(this.folderOf(id), MANIFEST))).data ?? null;
  }

  private async need(id: string): Promise<Manifest> {
    const manifest = await this.read(id);
    if (!manifest) throw new InputError('There is no such take. Load the page again.');
    return manifest;
  }

  private change(id: string, edit: (manifest: Manifest) => Manifest): Promise<Take> {
    return this.inTurn(async () => {
      const manifest = edit(await this.need(id));
      await writeJson(join(this.folderOf(id), MANIFEST), manifest).catch((error: unknown) => {
        throw explainDisk(error, this.folder);
      });
      this.emit('change');
      return toTake(manifest);
    });
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.lastChange.then(work);
    this.lastChange = result.catch(() => {});
    return result;
  }

  private async removeFiles({ id, files }: Manifest): Promise<void> {
    for (const { name } of files) await rm(join(this.folderOf(id), name), { force: true });
  }

  /** By way of staging, so that a crash leaves no half of a take. */
  private async remove(id: string): Promise<void> {
    const doomed = this.newStagingPath();
    await rename(this.folderOf(id), doomed);
    await rm(doomed, { recursive: true, force: true });
    this.emit('change');
  }

  private newStagingPath(): string {
    return join(this.folder, 'staging', `${process.pid}-${randomUUID()}`);
  }

  private folderOf(id: string): string {
    if (!isId(id)) throw new InputError('A take is named by a UUID.');
    return join(this.folder, 'takes', id);
  }
}

const isId = (name: string): boolean => z.uuid().safeParse(name).success;

function refuseIfSent(manifest: Manifest): void {
  if (['inbox', 'held'].includes(toTake(manifest).state)) return;
  throw new InputError('This take is on its way to the server. Change it there once it arrives.');
}

function check<Value>(schema: z.ZodType<Value>, value: unknown): Value {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const { path, message } = error.issues[0]!;
  throw new InputError(`${path.join('.')}: ${message}.`);
}
