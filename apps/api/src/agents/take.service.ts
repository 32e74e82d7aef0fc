import { ConflictException, GoneException, Injectable } from '@nestjs/common';
import { CATALOGUE } from '@rima/contracts';
import type { FiledTake, NewTake, Result } from '@rima/contracts';
import type { Take } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { found } from '../http/found.js';
import { RecordingService } from '../recordings/recording.service.js';
import { sessionOn } from '../sessions/session.service.js';
import { patientOfTake } from './room-patients.js';

@Injectable()
export class TakeService {
  constructor(private readonly recordings: RecordingService) {}

  /** Makes the take's recording, once, in its patient's session of that day. */
  async announce(actor: Actor, given: NewTake): Promise<FiledTake> {
    const { db, siteId } = actor;
    const { id, patient, date, files, ...details } = given;
    // A request whose sender has given up may still be running beside its repeat.
    await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${`rima.take ${siteId}`}))`;
    const earlier = await db.take.findFirst({ where: { id } });
    if (earlier) {
      await requireSame(actor, earlier, given);
    } else {
      const patientId = await patientOfTake(actor, patient);
      const sessionId = await sessionOn(actor, patientId, date);
      const { id: recordingId } = await this.recordings.create(actor, sessionId, details, files);
      await db.take.create({
        data: { siteId, id, patientKey: patient.id, patientId, recordingId },
      });
    }
    return this.get(actor, id);
  }

  async get(actor: Actor, id: string): Promise<FiledTake> {
    const { db } = actor;
    const { recordingId } = found(await db.take.findFirst({ where: { id } }), 'take');
    const { assets, analyses, sessionId } = await this.recordings.get(actor, recordingId);
    const { patientId } = await db.session.findUniqueOrThrow({ where: { id: sessionId } });
    actor.note({ subjectId: recordingId, patientIds: [patientId] });
    const bare = { recordingId, assets, detail: '', headlines: [] };
    const [job] = analyses;
    if (!job) return { ...bare, state: 'incomplete' };
    if (job.status === 'failed') return { ...bare, state: 'failed', detail: job.error ?? '' };
    if (job.status !== 'done') return { ...bare, state: 'analysing' };
    const analysis = await db.analysis.findUniqueOrThrow({ where: { id: job.id } });
    const { quality, parameters } = analysis.result as unknown as Result;
    const headlines = CATALOGUE.filter(({ headline }) => headline).flatMap(({ id, name }) => {
      const measured = parameters[id];
      if (!measured || measured.value === null) return [];
      return [{ id, name, value: measured.value, unit: measured.unit }];
    });
    const detail = quality.findings[0]?.message ?? '';
    return { ...bare, state: quality.status, detail, headlines };
  }
}

async function requireSame(
  actor: Actor,
  earlier: Take,
  { files, patient }: NewTake,
): Promise<void> {
  const recording = await actor.db.recording.findUnique({
    where: { id: earlier.recordingId },
    include: { assets: true, session: true },
  });
  if (!recording)
    throw new GoneException("This take's patient has been erased on the server. Discard the take.");
  const listed = (items: { role: string; sha256: string | null }[]): string =>
    String(items.map(({ role, sha256 }) => `${role} ${sha256}`).sort());
  if (listed(recording.assets) !== listed(files))
    throw new ConflictException(
      'The server has other files under the id of this take. Upload these by hand.',
    );
  if (patient.id === earlier.patientKey) return;
  if ((await patientOfTake(actor, patient)) === recording.session.patientId) return;
  throw new ConflictException(
    'The server has this take under another patient. Move the recording there, and try again.',
  );
}
