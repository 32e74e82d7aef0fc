import { Inject, Injectable } from '@nestjs/common';
import { TASK_NAMES, type ClipQuery, type Result, type VoiceTask } from '@rima/contracts';
import { pdfInstance, videoInstance, type Filing, type Instance } from '@rima/dicom';
import type { ObjectStore } from '@rima/storage';
import type { Actor } from '../access/actor.js';
import { ClipQueue } from '../analyses/clip-queue.js';
import { clipOf, reportOf } from '../analyses/document.service.js';
import { toDay } from '../http/days.js';
import { found } from '../http/found.js';
import { toPatientDto } from '../patients/patient.dto.js';
import { STORE } from '../tokens.js';

/** `make` is slow, and needs no transaction. */
export interface DicomFile extends Omit<Instance, 'encode'> {
  readonly name: string;
  readonly make: () => Promise<Buffer>;
}

export async function filingOf({ db, siteId }: Actor, id: string): Promise<Filing> {
  const { job, result, createdAt } = found(
    await db.analysis.findUnique({
      where: { id },
      include: {
        job: {
          select: {
            createdAt: true,
            recording: { include: { session: { include: { patient: true } } } },
          },
        },
      },
    }),
    'finished analysis',
  );
  const { session, sessionId, task } = job.recording;
  const { recording, provenance } = result as Result;
  const soFar = { recording: { sessionId }, createdAt: { lte: job.createdAt } };
  return {
    site: (await db.site.findUniqueOrThrow({ where: { id: siteId } })).name,
    patient: toPatientDto(session.patient),
    session: { id: sessionId, date: toDay(session.date) },
    analysis: {
      id,
      number: await db.job.count({ where: soFar }),
      madeAt: createdAt,
      task: TASK_NAMES[task as VoiceTask],
      hasVideo: Boolean(recording),
      software: provenance.software.rima,
    },
  };
}

function fileOf(
  { encode, ...uids }: Instance,
  name: string,
  draw: () => Promise<Buffer>,
): DicomFile {
  return { ...uids, name: name.replace(/\w+$/, 'dcm'), make: async () => encode(await draw()) };
}

@Injectable()
export class DicomService {
  constructor(
    @Inject(STORE) private readonly store: ObjectStore,
    private readonly clips: ClipQueue,
  ) {}

  async report(actor: Actor, id: string): Promise<DicomFile> {
    const { name, draw, subject } = await reportOf(actor, this.store, id);
    return fileOf(pdfInstance(await filingOf(actor, id), subject), name, draw);
  }

  async clip(
    actor: Actor,
    id: string,
    query: ClipQuery & { readonly signal: AbortSignal },
  ): Promise<DicomFile> {
    const { name, draw, frames, result } = await clipOf(actor, this.store, id, query);
    const { fps, width, height } = result.recording!;
    const { clipSize } = await import('@rima/documents');
    const instance = videoInstance(await filingOf(actor, id), {
      ...{ ...query, frames, captureRate: fps },
      ...clipSize({ width: width!, height: height! }),
    });
    return fileOf(instance, name, this.clips.inTurn(draw));
  }
}
