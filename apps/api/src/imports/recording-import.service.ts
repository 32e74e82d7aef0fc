import { ConflictException, Injectable } from '@nestjs/common';
import type { Imported, ImportState, RecordingImport } from '@rima/contracts';
import type { Actor } from '../access/actor.js';
import { toDay } from '../http/days.js';
import { toPatientDto } from '../patients/patient.dto.js';
import { createPatient, holdPatient } from '../patients/patient.service.js';
import { RecordingService } from '../recordings/recording.service.js';
import { sessionOn } from '../sessions/session.service.js';
import { describePatient, findPatient } from './find-patient.js';

interface Place {
  readonly recordingId: string | null;
  readonly patientId: string | null;
  readonly notes: string[];
}

/** Where the recording is already, or whose it will be. */
async function locate(actor: Actor, given: RecordingImport): Promise<Place> {
  const { key, date, files, imported } = given;
  const { role, sha256 } = files[0]!;
  const twins = await actor.db.recording.findMany({
    where: { assets: { some: { role, sha256 } } },
    include: { session: { include: { patient: true } } },
    orderBy: { createdAt: 'asc' },
  });
  const filedUnder = ({ session }: (typeof twins)[number]): string => {
    actor.note({ patientIds: [session.patientId] });
    return `${describePatient(toPatientDto(session.patient))}, on ${toDay(session.date)}`;
  };
  const isHere = ({ session }: (typeof twins)[number], patientId: string | null): boolean =>
    session.patientId === patientId && toDay(session.date) === date;

  const earlier = twins.find(({ importKey }) => importKey === key);
  if (earlier) {
    // Its patient may have been renamed since, or the recording moved.
    const meant = await findPatient(actor, given.patient).catch((error: unknown) => {
      if (error instanceof ConflictException) return { id: null };
      throw error;
    });
    const notes = isHere(earlier, meant.id) ? [] : [`It is filed under ${filedUnder(earlier)}.`];
    return { recordingId: earlier.id, patientId: earlier.session.patientId, notes };
  }
  const { id: patientId, notes } = await findPatient(actor, given.patient);
  const same = twins.find((twin) => {
    const { time = imported.time } = (twin.imported ?? {}) as Partial<Imported>;
    return isHere(twin, patientId) && time === (imported.time ?? time);
  });
  if (same) return { recordingId: same.id, patientId, notes };
  if (twins[0]) notes.push(`The same ${role} is also filed under ${filedUnder(twins[0])}.`);
  return { recordingId: null, patientId, notes };
}

@Injectable()
export class RecordingImportService {
  constructor(private readonly recordings: RecordingService) {}

  async preview(actor: Actor, given: RecordingImport): Promise<ImportState> {
    this.recordings.requireWithinLimit(given.files);
    const { recordingId, patientId, notes } = await locate(actor, given);
    actor.note({ patientIds: patientId ? [patientId] : [] });
    const recording = recordingId ? await this.recordings.get(actor, recordingId) : null;
    return { recording, isPatientNew: !patientId, notes };
  }

  /** Makes the patient, the session and the recording, all or none, unless the site has them. */
  async announce(actor: Actor, given: RecordingImport): Promise<ImportState> {
    const { db, siteId } = actor;
    await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${`rima.import ${siteId}`}))`;
    const place = await locate(actor, given);
    const patientId = place.patientId ?? (await createPatient(actor, given.patient)).id;
    await holdPatient(actor, patientId);
    const id =
      place.recordingId ??
      (
        await this.recordings.create(
          actor,
          await sessionOn(actor, patientId, given.date),
          given,
          given.files,
        )
      ).id;
    await this.complete(actor, id, given);
    actor.note({ subjectId: id, patientIds: [patientId] });
    const recording = await this.recordings.get(actor, id);
    return { recording, isPatientNew: !place.patientId, notes: place.notes };
  }

  /** Old parameters and masks may turn up after the recording. No analysis reads either. */
  private async complete(actor: Actor, id: string, given: RecordingImport): Promise<void> {
    const { db, siteId } = actor;
    const { assets, imported } = await this.recordings.get(actor, id);
    if (!imported || given.imported.parameters.length > 0) {
      const data = { imported: given.imported, ...(!imported && { importKey: given.key }) };
      await db.recording.update({ where: { id }, data });
    }
    this.recordings.requireWithinLimit(given.files);
    const companions = assets.filter(({ role }) => role === 'companion');
    const late = given.files.filter(
      ({ role, fileName }) =>
        role === 'companion' && !companions.some((asset) => asset.fileName === fileName),
    );
    await db.asset.createMany({
      data: late.map((file, i) => ({
        ...file,
        siteId,
        recordingId: id,
        position: companions.length + i,
      })),
    });
  }
}
