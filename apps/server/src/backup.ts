import { mkdir, readdir } from 'node:fs/promises';
import { isAbsolute, relative, resolve } from 'node:path';
import type * as Backups from '@rima/backup';
import { InputError } from '@rima/contracts';
import { readSettings, type Settings } from '@rima/settings';
import type { ObjectStore } from '@rima/storage';
import { lockDataFolder } from './data-folder.js';
import { withAnyDatabase, withDatabase } from './running.js';

const OWN_NAMES = /^(snapshots|objects|damaged|lost\+found|lock|\..*)$/;

/** These commands sign no address, and so need no secret. */
export async function storeOf(settings: Settings): Promise<ObjectStore> {
  return (await import('@rima/storage')).openStore({ ...settings, secret: '' });
}

async function prepareFolder(folder: string, data: string): Promise<void> {
  const within = relative(data, folder);
  if (!within.startsWith('..') && !isAbsolute(within))
    throw new InputError('A backup in the data folder would be lost with it. Choose another.');
  const names = await mkdir(folder, { recursive: true, mode: 0o700 })
    .then(() => readdir(folder))
    .catch(({ code }: NodeJS.ErrnoException) => {
      throw new InputError(`The backup folder ${folder} cannot be made or read (${code}).`);
    });
  if (!names.every((name) => OWN_NAMES.test(name)))
    throw new InputError(
      `${folder} holds other files. Choose an empty folder, or an earlier backup.`,
    );
}

function explainDisk(error: NodeJS.ErrnoException): never {
  const cause = {
    ENOSPC: 'the disk is full',
    EACCES: 'this user may not use it',
    EROFS: 'it is read-only',
  }[error.code ?? ''];
  throw cause
    ? new InputError(`${error.path ?? 'A file'} cannot be written or read: ${cause}.`)
    : error;
}

export async function backUp(
  to: string,
  options: { data?: string; keep?: number },
): ReturnType<typeof Backups.backUp> {
  const settings = readSettings(options);
  const folder = resolve(to);
  return withDatabase(settings, async (databaseUrl) => {
    await prepareFolder(folder, settings.data);
    const lock = await lockDataFolder(folder, 'backup').catch(() => {
      throw new InputError(`Another backup is being written to ${folder}.`);
    });
    return (await import('@rima/backup'))
      .backUp({ databaseUrl, store: await storeOf(settings) }, folder, options.keep)
      .finally(lock.close);
  }).catch(explainDisk);
}

export async function restore(
  from: string,
  options: { data?: string; snapshot?: string; objectsOnly?: boolean },
): ReturnType<typeof Backups.restore> {
  const settings = readSettings(options);
  const backups = await import('@rima/backup');
  await backups.requireBackup(from, options.snapshot);
  return (options.objectsOnly ? withDatabase : withAnyDatabase)(settings, async (databaseUrl) =>
    backups.restore({ databaseUrl, store: await storeOf(settings) }, resolve(from), options),
  ).catch(explainDisk);
}

export async function verifyBackup(
  folder: string,
  options: { snapshot?: string; quick?: boolean },
): Promise<Backups.Check> {
  return (await import('@rima/backup')).checkBackup(folder, options.snapshot, options.quick);
}
