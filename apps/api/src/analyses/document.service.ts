import { buffer } from 'node:stream/consumers';
import { BadRequestException, ConflictException } from '@nestjs/common';
import { CLIP_LIMITS, patientName } from '@rima/contracts';
import type { ClipQuery, FrameRange, Result, StoredFile } from '@rima/contracts';
import type { AnalysisFiles, ReportSubject } from '@rima/documents';
import type { ObjectStore } from '@rima/storage';
import type { Actor } from '../access/actor.js';
import { previousVisit } from '../course/previous.service.js';
import { toDay } from '../http/days.js';
import { downloadName } from '../http/download-name.js';
import { found } from '../http/found.js';

/** `draw` is slow, and needs no transaction. */
interface Document {
  readonly name: string;
  readonly draw: () => Promise<Buffer>;
}

/** The libraries behind it take a while to load, which a server's start need not wait for. */
const documents = (): Promise<typeof import('@rima/documents')> => import('@rima/documents');

/** Null for an analysis that is older than the film. */
function filesIn(store: ObjectStore, stored: unknown): AnalysisFiles | null {
  const keys = new Map((stored as StoredFile[]).map(({ name, objectKey }) => [name, objectKey]));
  if (!keys.has('frames.bin')) return null;
  return async (name, bytes) =>
    buffer(await store.read(keys.get(name)!, bytes && { start: bytes.start, end: bytes.end - 1 }));
}

export async function reportOf(
  actor: Actor,
  store: ObjectStore,
  id: string,
): Promise<Document & { subject: ReportSubject }> {
  const { db } = actor;
  const analysis = found(
    await db.analysis.findUnique({
      where: { id },
      include: {
        reviews: true,
        job: { include: { recording: { include: { session: { include: { patient: true } } } } } },
      },
    }),
    'finished analysis',
  );
  const { recording, recordingId, createdAt } = analysis.job;
  const { patient, date, diagnoses } = recording.session;
  const newer = { recordingId, status: 'done', createdAt: { gt: createdAt } } as const;
  const subject: ReportSubject = {
    site: (await db.site.findUniqueOrThrow({ where: { id: actor.siteId } })).name,
    patient: {
      name: patientName(patient),
      birthDate: patient.birthDate && toDay(patient.birthDate),
      sex: patient.sex,
      recordNumber: patient.recordNumber,
    },
    session: { date: toDay(date), diagnoses, task: recording.task },
    analysis: {
      id,
      madeAt: analysis.createdAt,
      isReplaced: (await db.job.count({ where: newer })) > 0,
      isRejected: analysis.reviews.some(({ accepted }) => !accepted),
      isSynthetic: recording.synthetic,
    },
    result: analysis.result as Result,
    previous: await previousVisit(actor, id),
  };
  return {
    name: downloadName({ id, synthetic: recording.synthetic }, 'report.pdf'),
    subject,
    draw: async () => (await documents()).drawReport(subject, filesIn(store, analysis.files)),
  };
}

function clipRange({ recording }: Result, query: ClipQuery): FrameRange {
  const [first, past] = [recording!.firstFrame, recording!.firstFrame + recording!.frames];
  const { start = first, end = Math.min(past, start + CLIP_LIMITS.frames) } = query;
  if (start < first || start >= past || end > past)
    throw new BadRequestException(`The analysis has only the frames ${first} to ${past - 1}.`);
  if (end <= start) throw new BadRequestException('The clip must end after its first frame.');
  if (end - start > CLIP_LIMITS.frames) {
    throw new BadRequestException(
      `A clip has at most ${CLIP_LIMITS.frames} frames, and this one would have ${end - start}.`,
    );
  }
  return { start, end };
}

export async function clipOf(
  actor: Actor,
  store: ObjectStore,
  id: string,
  query: ClipQuery & { readonly signal: AbortSignal },
): Promise<Document & { result: Result; frames: FrameRange }> {
  const analysis = found(
    await actor.db.analysis.findUnique({
      where: { id },
      include: { job: { select: { recording: { select: { synthetic: true } } } } },
    }),
    'finished analysis',
  );
  const result = analysis.result as Result;
  if (!result.recording) throw new ConflictException('This recording has no video.');
  const files = filesIn(store, analysis.files);
  if (!files)
    throw new ConflictException(
      'This analysis is too old for a clip. Analyse the recording again.',
    );
  const frames = clipRange(result, query);
  const span = `frames-${frames.start}-${frames.end - 1}`;
  actor.note({ detail: span });
  return {
    name: downloadName({ id, ...analysis.job.recording }, `${span}.mp4`),
    result,
    frames,
    draw: async () => (await documents()).drawClip(result, files, { ...query, frames }),
  };
}
