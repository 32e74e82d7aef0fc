import { createReadStream } from 'node:fs';
import { basename, posix } from 'node:path';
import type { Result, StoredFile } from '@rima/contracts';
import type { Job, Prisma } from '@rima/database';
import { digestOf, newAnalysisFolder } from '@rima/storage';
import type { WorkContext } from './context.js';
import { versionIdOf } from './version.js';

interface Outputs {
  readonly paths: readonly string[];
  /** Files of the recording's earlier analyses that are this one's too. */
  readonly kept: readonly StoredFile[];
  readonly versionId?: string;
}

/** The files first, then the rows in one transaction. Of two runs of a job, the first one counts. */
export async function saveAnalysis(
  { database, store }: WorkContext,
  job: Job,
  result: Result,
  { paths, kept, versionId = versionIdOf(result.provenance) }: Outputs,
): Promise<void> {
  const folder = newAnalysisFolder(job);
  const files = [...kept];
  const added: string[] = [];
  // Each try would otherwise leave another set on a disk that is full.
  const giveUp = async (error: unknown): Promise<never> => {
    await Promise.allSettled(added.map((objectKey) => store.remove(objectKey)));
    throw error;
  };
  for (const path of paths) {
    const name = basename(path);
    const { sha256 } = await digestOf(createReadStream(path));
    const twin = files.find((file) => file.sha256 === sha256);
    const objectKey = twin?.objectKey ?? `${folder}/${name}`;
    if (!twin) added.push(objectKey);
    const stored = twin ?? (await store.put(objectKey, createReadStream(path)).catch(giveUp));
    files.push({ ...stored, name, objectKey });
  }

  const { id, siteId } = job;
  const isFirst = await database.$transaction(async (transaction) => {
    const { count } = await transaction.job.updateMany({
      where: { id, status: { in: ['queued', 'running'] } },
      data: { status: 'done', error: null },
    });
    if (count === 0) return false;
    await transaction.analysis.create({
      data: {
        id,
        siteId,
        quality: result.quality.status,
        versionId,
        result: json(result),
        files: json([...files.slice(kept.length), ...kept]),
      },
    });
    await transaction.measurement.createMany({
      data: Object.entries(result.parameters).map(([parameter, measurement]) => ({
        ...measurement,
        caveat: undefined,
        analysisId: id,
        siteId,
        parameter,
      })),
    });
    return true;
  });
  if (added.length === 0) return;
  // Runs that broke off have left files beside these, which no row names and no erasure would find.
  const strays = isFirst
    ? (await store.keys(posix.dirname(folder))).filter((key) => !added.includes(key))
    : added;
  await Promise.all(strays.map((objectKey) => store.remove(objectKey)));
}

function json(value: object): Prisma.InputJsonValue {
  return JSON.parse(JSON.stringify(value)) as Prisma.InputJsonValue;
}
