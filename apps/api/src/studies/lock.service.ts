import { ConflictException } from '@nestjs/common';
import type { StudyDto } from '@rima/contracts';
import type { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { liveRecords } from './dataset.js';
import { holdStudy, requireOpen } from './open.js';
import { getStudy } from './study.dto.js';
import { linkVisits } from './visit-links.js';

const UNFINISHED = {
  unreviewed: 'not reviewed',
  waiting: 'still being analysed',
  'other-version': 'not analysed with the pinned version',
};

/** Copies the study's data. Results and exports come from the copy, whatever the sites change later. */
export async function lockStudy(actor: Actor): Promise<StudyDto> {
  const { db, studyId } = actor;
  await holdStudy(actor);
  await requireOpen(actor, studyId);
  const records = await liveRecords(actor);
  const takes = records.flatMap(({ visits }) => visits.flatMap((visit) => visit.takes));
  const open = Object.entries(UNFINISHED).flatMap(([state, words]) => {
    const { length } = takes.filter((take) => take.state === state);
    return length > 0 ? [`${length} ${length === 1 ? 'is' : 'are'} ${words}`] : [];
  });
  if (open.length > 0)
    throw new ConflictException(
      `The data cannot be locked yet. Of the recordings, ${open.join(', and ')}.`,
    );
  await db.lockedRecord.createMany({
    data: records.map((record) => ({
      enrolmentId: record.id,
      studyId,
      record: record as unknown as Prisma.InputJsonObject,
    })),
  });
  await db.study.update({
    where: { id: studyId },
    data: { lockedAt: new Date(), lockedCount: records.length },
  });
  actor.note({ detail: `${records.length} participants` });
  return getStudy(actor);
}

export async function unlockStudy(actor: Actor, reason: string): Promise<StudyDto> {
  const { db, studyId } = actor;
  const { count } = await db.study.updateMany({
    where: { id: studyId, lockedAt: { not: null } },
    data: { lockedAt: null },
  });
  if (count === 0) throw new ConflictException("The study's data are not locked.");
  await db.lockedRecord.deleteMany({ where: { studyId } });
  await linkVisits(actor, null);
  actor.note({ detail: reason });
  return getStudy(actor);
}
