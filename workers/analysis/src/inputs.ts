import { basename, join } from 'node:path';
import { InputError, type Result } from '@rima/contracts';
import type { Asset, Job } from '@rima/database';
import { localName } from '@rima/storage';
import type { WorkContext } from './context.js';

export type Input = Asset & { readonly path: string };

export async function fetchInputs(
  { database, store }: WorkContext,
  { recordingId }: Job,
  folder: string,
): Promise<Input[]> {
  const orderBy = [{ role: 'asc' }, { position: 'asc' }] as const;
  const inputs = new Map<string, Input>();
  for (const asset of await database.asset.findMany({
    where: { recordingId },
    orderBy: [...orderBy],
  })) {
    const name = localName(asset);
    if (!name || inputs.has(name)) continue;
    const path = join(folder, name);
    await store.placeAt(asset.objectKey!, path);
    inputs.set(name, { ...asset, path });
  }
  return [...inputs.values()];
}

/** The user knows a file by the name that it was uploaded under, and a missing one by the video's. */
export function withUploadedNames(error: unknown, inputs: readonly Input[]): unknown {
  if (!(error instanceof InputError)) return error;
  const local = inputs.reduce(
    (message, { path }) => message.split(path).join(basename(path)),
    error.message,
  );
  const stem = inputs[0]!.fileName.replace(/\.[^.]*$/, '');
  return new InputError(
    local.replace(
      /\bupload(\.(?:video|audio|meta|mraw|cihx?))\b/g,
      (name, ending: string) =>
        inputs.find(({ path }) => basename(path) === name)?.fileName ?? stem + ending,
    ),
  );
}

export function requireAsUploaded({ provenance }: Result, inputs: readonly Input[]): void {
  if (provenance.inputs.every((read) => inputs.some(({ sha256 }) => sha256 === read.sha256)))
    return;
  throw new InputError(
    'A stored file no longer has the checksum of its upload. Restore it from a backup.',
  );
}
