import type {
  ExerciseTakeChange,
  ExerciseTakeDto,
  List,
  ListedExerciseTake,
} from '@rima/contracts';
import type { Actor } from '../access/actor.js';
import { clash, NEXT_VERSION, noteChanges, unlessStale } from '../http/changes.js';
import { toDay } from '../http/days.js';
import { found } from '../http/found.js';
import { holdPatient } from '../patients/patient.service.js';
import { getSession } from '../sessions/session.service.js';

const LISTED = {
  id: true,
  sessionId: true,
  createdAt: true,
  version: true,
  name: true,
  notesSha256: true,
  sha256: true,
  excluded: true,
  summary: true,
  session: { select: { date: true } },
} as const;

function toDto<Dto>({
  session,
  createdAt,
  ...rest
}: {
  session: { date: Date };
  createdAt: Date;
}): Dto {
  return { ...rest, date: toDay(session.date), createdAt: createdAt.toISOString() } as Dto;
}

export async function listTakes(
  { db }: Actor,
  where: { sessionId: string } | { session: { patientId: string } },
): Promise<List<ListedExerciseTake>> {
  const orderBy = [{ session: { date: 'asc' as const } }, { createdAt: 'asc' as const }];
  const takes = await db.exerciseTake.findMany({ where, orderBy, select: LISTED });
  return { items: takes.map(toDto<ListedExerciseTake>) };
}

export async function getTake({ db }: Actor, id: string): Promise<ExerciseTakeDto> {
  const select = { ...LISTED, description: true, result: true } as const;
  return toDto(found(await db.exerciseTake.findUnique({ where: { id }, select }), 'take'));
}

export async function storedTake(
  { db }: Actor,
  id: string,
): Promise<{ objectKey: string; bytes: number }> {
  const select = { objectKey: true, bytes: true } as const;
  return found(await db.exerciseTake.findUnique({ where: { id }, select }), 'take');
}

export async function changeTake(
  actor: Actor,
  id: string,
  { version, ...change }: ExerciseTakeChange,
): Promise<ExerciseTakeDto> {
  const before = await getTake(actor, id);
  const from = await getSession(actor, before.sessionId);
  const to = change.sessionId ? await getSession(actor, change.sessionId) : from;
  const patientIds = [...new Set([from.patientId, to.patientId])].sort();
  for (const patientId of patientIds) await holdPatient(actor, patientId);
  const changed = await actor.db.exerciseTake
    .updateMany({ where: { id, version }, data: { ...change, ...NEXT_VERSION } })
    .catch(clash('unique', 'That session has this take already.'));
  unlessStale(changed, 'take');
  const after = await getTake(actor, id);
  noteChanges(actor, before, after);
  actor.note({ patientIds });
  return after;
}
