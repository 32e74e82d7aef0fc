import { newSessionSchema } from '@rima/contracts';
import type { Diagnosis, NewSession, Scores, SessionChange, SessionDto } from '@rima/contracts';
import type { Session } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { clash, NEXT_VERSION, noteChanges, unlessStale } from '../http/changes.js';
import { fromDay, toDay } from '../http/days.js';
import { found } from '../http/found.js';
import { holdPatient } from '../patients/patient.service.js';
import { linkVisits } from '../studies/visit-links.js';

const include = { recordings: { select: { id: true } } } as const;

function toDto(session: Session & { recordings: unknown[] }): SessionDto {
  const { id, patientId, notes, version } = session;
  return {
    ...{ id, patientId, notes, version },
    date: toDay(session.date),
    diagnoses: session.diagnoses as Diagnosis[],
    ratings: session.ratings as Scores,
    recordingCount: session.recordings.length,
  };
}

export async function createSession(
  actor: Actor,
  patientId: string,
  session: NewSession,
): Promise<SessionDto> {
  await holdPatient(actor, patientId);
  const data = { ...session, siteId: actor.siteId, patientId, date: fromDay(session.date) };
  const created = await actor.db.session.create({ data, include });
  await linkVisits(actor, patientId);
  actor.note({ subjectId: created.id });
  return toDto(created);
}

/** The id of the patient's session of that day, which is made if there is none. */
export async function sessionOn(actor: Actor, patientId: string, date: string): Promise<string> {
  await holdPatient(actor, patientId);
  const session =
    (await actor.db.session.findFirst({
      where: { patientId, date: fromDay(date) },
      orderBy: { createdAt: 'desc' },
    })) ?? (await createSession(actor, patientId, newSessionSchema.parse({ date })));
  return session.id;
}

export async function getSession({ db }: Actor, id: string): Promise<SessionDto> {
  return toDto(found(await db.session.findUnique({ where: { id }, include }), 'session'));
}

export async function listSessions({ db }: Actor, patientId: string): Promise<SessionDto[]> {
  const orderBy = [{ date: 'desc' as const }, { createdAt: 'desc' as const }];
  return (await db.session.findMany({ where: { patientId }, orderBy, include })).map(toDto);
}

export async function changeSession(
  actor: Actor,
  id: string,
  { version, ...change }: SessionChange,
): Promise<SessionDto> {
  const before = await getSession(actor, id);
  await holdPatient(actor, before.patientId);
  const data = { ...change, date: fromDay(change.date), ...NEXT_VERSION };
  unlessStale(await actor.db.session.updateMany({ where: { id, version }, data }), 'session');
  await linkVisits(actor, before.patientId);
  const after = await getSession(actor, id);
  noteChanges(actor, before, after);
  return after;
}

export async function deleteSession(actor: Actor, id: string, version: number): Promise<void> {
  const { db } = actor;
  const { patientId } = await getSession(actor, id);
  await holdPatient(actor, patientId);
  await db.visit.deleteMany({ where: { sessionId: id } });
  const deleted = await db.session
    .deleteMany({ where: { id, version } })
    .catch(clash('reference', 'A session with recordings cannot be deleted. Move them first.'));
  unlessStale(deleted, 'session');
  await linkVisits(actor, patientId);
}
