import { BadRequestException } from '@nestjs/common';
import type { EnrolmentChange, EnrolmentDto, NewEnrolment } from '@rima/contracts';
import type { Actor } from '../access/actor.js';
import { clash, NEXT_VERSION, noteChanges, unlessStale } from '../http/changes.js';
import { fromDay, toDay } from '../http/days.js';
import { found } from '../http/found.js';
import { holdPatient } from '../patients/patient.service.js';
import { requireOpen } from './open.js';
import { scheduleOf } from './schedule.js';
import { linkVisits, setVisitsByHand } from './visit-links.js';

async function getEnrolment(actor: Actor, id: string): Promise<EnrolmentDto> {
  const row = await actor.db.enrolment.findUniqueOrThrow({ where: { id } });
  const { patientId, studyId, armId, pseudonym, consentForm, withdrawnOn, version } = row;
  return {
    ...{ id, patientId, studyId, armId, pseudonym, consentForm, version },
    consentDate: toDay(row.consentDate),
    startDate: toDay(row.startDate),
    withdrawal: withdrawnOn && {
      date: toDay(withdrawnOn),
      reason: row.withdrawalReason,
      keepData: row.usable,
    },
    visits: await scheduleOf(actor, id),
  };
}

export async function listEnrolments(actor: Actor, patientId: string): Promise<EnrolmentDto[]> {
  const enrolments = [];
  for (const { id } of await actor.db.enrolment.findMany({
    where: { patientId },
    orderBy: { startDate: 'desc' },
  }))
    enrolments.push(await getEnrolment(actor, id));
  return enrolments;
}

export async function enrol(
  actor: Actor,
  patientId: string,
  given: NewEnrolment,
): Promise<EnrolmentDto> {
  const { db, siteId } = actor;
  const { studyId, armId } = given;
  await holdPatient(actor, patientId);
  found(await db.study.findUnique({ where: { id: studyId } }), 'study at this site');
  found(await db.arm.findUnique({ where: { id: armId, studyId } }), 'arm');
  await requireOpen(actor, studyId);
  const { code, issued } = await db.studySite.update({
    where: { studyId_siteId: { studyId, siteId } },
    data: { issued: { increment: 1 } },
  });
  const pseudonym = `${code}-${String(issued).padStart(3, '0')}`;
  const dates = { consentDate: fromDay(given.consentDate), startDate: fromDay(given.startDate) };
  const { id } = await db.enrolment
    .create({ data: { ...given, ...dates, siteId, patientId, pseudonym } })
    .catch(clash('unique', 'The patient is enrolled in this study already.'));
  await linkVisits(actor, patientId);
  actor.note({ subjectId: id, alsoIn: [studyId] });
  return getEnrolment(actor, id);
}

/** A patient can withdraw at any time, even from a locked study. */
export async function changeEnrolment(
  actor: Actor,
  id: string,
  given: EnrolmentChange,
): Promise<EnrolmentDto> {
  const { db } = actor;
  const { version, withdrawal, visits, ...change } = given;
  const { studyId, patientId } = await db.enrolment.findUniqueOrThrow({ where: { id } });
  await holdPatient(actor, patientId);
  const before = await getEnrolment(actor, id);
  if (visits || withdrawal === null || Object.keys(change).length > 0)
    await requireOpen(actor, studyId);
  if (change.armId) found(await db.arm.findUnique({ where: { id: change.armId, studyId } }), 'arm');
  const data = {
    ...change,
    consentDate: fromDay(change.consentDate),
    startDate: fromDay(change.startDate),
    ...(withdrawal !== undefined && {
      withdrawnOn: fromDay(withdrawal?.date ?? null),
      withdrawalReason: withdrawal?.reason ?? '',
      usable: withdrawal?.keepData ?? true,
    }),
    ...NEXT_VERSION,
  };
  unlessStale(await db.enrolment.updateMany({ where: { id, version }, data }), 'enrolment');
  if (visits) await setVisitsByHand(actor, before, visits);
  await linkVisits(actor, patientId);

  const after = await getEnrolment(actor, id);
  if (after.withdrawal && after.withdrawal.date < after.consentDate)
    throw new BadRequestException('The withdrawal is dated before the consent.');
  noteChanges(actor, before, after);
  actor.note({ alsoIn: [studyId] });
  return after;
}
