import type { EnrolmentDto } from '@rima/contracts';
import type { Actor } from '../access/actor.js';
import { clash } from '../http/changes.js';
import { fromDay } from '../http/days.js';
import { found } from '../http/found.js';

/**
 * Gives each timepoint that was not set by hand the session in its window that is nearest to its
 * day: one with a recording of the study's tasks, or else one with a rating.
 *
 * @param patientId Null in a study, for all its participants.
 */
export async function linkVisits({ db }: Actor, patientId: string | null): Promise<void> {
  await db.$executeRaw`SELECT link_visits(${patientId}::uuid)`;
}

/** A session whose only recording was another patient's is no visit. */
export async function unlinkIfEmpty({ db }: Actor, sessionId: string): Promise<void> {
  await db.visit.deleteMany({
    where: { sessionId, session: { recordings: { none: {} }, ratings: { equals: {} } } },
  });
}

/** Null passes over the sessions that the window has now, and not those still to come. */
export async function setVisitsByHand(
  { db, siteId }: Actor,
  { id: enrolmentId, studyId, patientId, visits }: EnrolmentDto,
  chosen: Record<string, string | null>,
): Promise<void> {
  const changes = Object.entries(chosen).flatMap(([id, sessionId]) => {
    const visit = found(
      visits.find(({ timepointId }) => timepointId === id),
      'timepoint',
    );
    return visit.sessionId === sessionId ? [] : [{ ...visit, sessionId }];
  });
  const timepointIds = changes.map(({ timepointId }) => timepointId);
  await db.visit.deleteMany({ where: { enrolmentId, timepointId: { in: timepointIds } } });
  for (const { timepointId, sessionId, from, to } of changes) {
    if (sessionId) {
      found(
        await db.session.findUnique({ where: { id: sessionId, patientId } }),
        'session of this patient',
      );
      await db.visit
        .create({ data: { enrolmentId, timepointId, sessionId, studyId, siteId, byHand: true } })
        .catch(clash('unique', 'A session can stand for only one timepoint.'));
    } else {
      const date = { gte: fromDay(from), lte: fromDay(to) };
      const sessions = await db.session.findMany({ where: { patientId, date } });
      const passedOver = { push: sessions.map(({ id }) => id) };
      await db.enrolment.update({ where: { id: enrolmentId }, data: { passedOver } });
    }
  }
}
