import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import type { Recording } from '@rima/database';
import { writePhantom } from '@rima/phantom';
import { newAssetKey } from '@rima/storage';
import type { WorkContext } from './context.js';

/** A little asymmetric, so that the two folds' curves can be told apart. */
const SAMPLE = { frames: 600, leftAmplitude: 0.85, leftDelay: 0.02, audioOffsetSeconds: 0 };

/** Makes the files of a synthetic recording, and stores them as if they had been uploaded. */
export async function drawSample(
  { database, store }: WorkContext,
  { id: recordingId, siteId, fps }: Recording,
  folder: string,
): Promise<void> {
  const files = await writePhantom(folder, { ...SAMPLE, fps: fps! });
  const assets = [];

  for (const role of ['video', 'audio', 'sidecar'] as const) {
    const asset = { siteId, recordingId, role, fileName: basename(files[role]) };
    const objectKey = newAssetKey(asset);
    const digest = await store.put(objectKey, createReadStream(files[role]));
    assets.push({ ...asset, ...digest, objectKey });
  }
  await database.$transaction([
    database.asset.createMany({ data: assets, skipDuplicates: true }),
    database.recording.update({ where: { id: recordingId }, data: { completedAt: new Date() } }),
  ]);
}
