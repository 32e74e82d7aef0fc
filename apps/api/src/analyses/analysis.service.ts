import { ConflictException, Injectable } from '@nestjs/common';
import type { AnalysisDto, AnalysisSettings, Result, StoredFile } from '@rima/contracts';

import type { Actor } from '../access/actor.js';
import { requireFit } from '../corrections/require-fit.js';
import { downloadName } from '../http/download-name.js';
import { found } from '../http/found.js';
import { toAnalysisSummary } from './analysis.dto.js';
import { createJob } from './create-job.js';
import { JobDispatcher } from './job-dispatcher.js';

@Injectable()
export class AnalysisService {
  constructor(private readonly dispatcher: JobDispatcher) {}

  async create(
    actor: Actor,
    recordingId: string,
    settings: AnalysisSettings,
    after?: string,
  ): Promise<AnalysisDto> {
    const where = { id: recordingId };
    const recording = found(await actor.db.recording.findFirst({ where }), 'recording');
    if (!recording.completedAt && !recording.synthetic) {
      throw new ConflictException('The upload is not complete. Send the missing file first.');
    }
    if (after) await requireNewest(actor, recordingId, after);
    await requireFit(actor, recordingId, settings);
    const id = await createJob(actor.db, recording, settings);
    this.dispatcher.send(actor, [id]);
    return this.get(actor, id);
  }

  async get({ db }: Actor, id: string): Promise<AnalysisDto> {
    const job = found(
      await db.job.findUnique({
        where: { id },
        include: { analysis: { include: { reviews: true } } },
      }),
      'analysis',
    );
    return {
      ...toAnalysisSummary(job),
      settings: job.settings as AnalysisSettings,
      result: (job.analysis?.result ?? null) as Result | null,
      files: filesOf(job.analysis).map(({ name, bytes, sha256 }) => ({ name, bytes, sha256 })),
    };
  }

  async cancel(actor: Actor, id: string): Promise<AnalysisDto> {
    await actor.db.$executeRaw`SELECT cancel_jobs(${id}::uuid)`;
    const analysis = await this.get(actor, id);
    if (analysis.fault !== 'cancelled') throw new ConflictException('It has ended already.');
    return analysis;
  }

  /** The file, under the name that it is saved as. */
  async file(actor: Actor, id: string, name: string): Promise<StoredFile> {
    const analysis = await actor.db.analysis.findUnique({
      where: { id },
      select: { files: true, job: { select: { recording: { select: { synthetic: true } } } } },
    });
    const { synthetic } = found(analysis, 'finished analysis').job.recording;
    const file = found(
      filesOf(analysis).find((entry) => entry.name === name),
      'file',
    );
    actor.note({ detail: file.name });
    return { ...file, name: downloadName({ id, synthetic }, file.name) };
  }
}

async function requireNewest({ db }: Actor, recordingId: string, id: string): Promise<void> {
  await db.$executeRaw`SELECT FROM "Recording" WHERE id = ${recordingId}::uuid FOR NO KEY UPDATE`;
  const newest = await db.job.findFirst({
    where: { recordingId },
    orderBy: { createdAt: 'desc' },
    select: { id: true },
  });
  if (newest?.id !== id.toLowerCase())
    throw new ConflictException('This recording has been analysed again since you opened it.');
}

function filesOf(analysis: { files: unknown } | null): StoredFile[] {
  return (analysis?.files ?? []) as StoredFile[];
}
