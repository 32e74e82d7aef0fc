import { RESEARCH_NOTICE, type StoredFile } from '@rima/contracts';
import type { ObjectStore } from '@rima/storage';
import type { Actor } from '../access/actor.js';
import { found } from '../http/found.js';
import type { ZipEntry } from '../http/send-zip.js';
import { listInterventions } from '../interventions/intervention.service.js';
import { plainName, RECORDING_PARTS, toRecordingDto } from '../recordings/recording.dto.js';
import { listSessions } from '../sessions/session.service.js';
import { listEnrolments } from '../studies/enrolment.service.js';
import { toPatientDto } from './patient.dto.js';

/** All that the site holds of a patient: the record as JSON, each upload, and each analysis's files. */
export async function patientArchive(
  actor: Actor,
  id: string,
  store: ObjectStore,
): Promise<ZipEntry[]> {
  const { db } = actor;
  const patient = found(
    await db.patient.findUnique({ where: { id }, include: { merged: true } }),
    'patient',
  );
  const ofPatient = { session: { patientId: id } };
  const recordings = await db.recording.findMany({ where: ofPatient, include: RECORDING_PARTS });
  const analyses = await db.analysis.findMany({
    where: { job: { recording: ofPatient } },
    select: { id: true, files: true, job: { select: { recordingId: true } } },
  });
  const painted = await db.job.findMany({
    where: { recording: ofPatient, paintedFrames: { gt: 0 } },
    select: { id: true, recordingId: true, settings: true },
  });
  const exercises = await db.exerciseTake.findMany({
    where: ofPatient,
    omit: { siteId: true, summary: true },
  });
  const enrolments = [];
  for (const holder of [patient, ...patient.merged])
    enrolments.push(...(await listEnrolments(actor, holder.id)));
  const record = {
    notice: RESEARCH_NOTICE,
    patient: toPatientDto(patient),
    mergedRecords: patient.merged.map(toPatientDto),
    sessions: await listSessions(actor, id),
    interventions: await listInterventions(actor, id),
    enrolments,
    recordings: recordings.map(toRecordingDto),
    blindedRatings: await db.blindRating.findMany({
      where: { recording: ofPatient },
      select: { recordingId: true, studyId: true, scores: true },
    }),
  };
  const stored = (path: string, key: string): ZipEntry => [
    `recordings/${path}`,
    () => store.read(key),
  ];
  return [
    ['patient.json', `${JSON.stringify(record, null, 2)}\n`],
    ...recordings
      .flatMap(({ assets }) => assets.filter(({ objectKey }) => objectKey))
      .map((asset) => stored(`${asset.recordingId}/${plainName(asset)}`, asset.objectKey!)),
    ...exercises.flatMap(({ objectKey, ...take }): ZipEntry[] => [
      [`exercises/${take.id}/take.json`, JSON.stringify(take)],
      [`exercises/${take.id}/take.wav`, () => store.read(objectKey)],
    ]),
    ...painted.map(({ id, recordingId, settings }): ZipEntry => [
      `recordings/${recordingId}/analyses/${id}/settings.json`,
      JSON.stringify(settings),
    ]),
    ...analyses.flatMap((analysis) =>
      (analysis.files as unknown as StoredFile[]).map(({ name, objectKey }) =>
        stored(`${analysis.job.recordingId}/analyses/${analysis.id}/${name}`, objectKey),
      ),
    ),
  ];
}
