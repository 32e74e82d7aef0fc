import { BadRequestException, ConflictException } from '@nestjs/common';
import type { PatientDto } from '@rima/contracts';
import { duplicateKeys, isLikelySame, type Identity } from '@rima/identity';
import type { Actor } from '../access/actor.js';
import { NEXT_VERSION } from '../http/changes.js';
import { fromDay } from '../http/days.js';
import { linkVisits } from '../studies/visit-links.js';
import { toPatientDto } from './patient.dto.js';
import { getPatient, holdPatient, refreshTerms } from './patient.service.js';

const MOST_SHOWN = 10;

/** The patients that share a key with any of these, and the records that were merged into them. */
export async function candidatesFor(
  { db }: Actor,
  identities: readonly Identity[],
): Promise<PatientDto[]> {
  const keys = [...new Set(identities.flatMap(duplicateKeys))];
  const rows = await db.$queryRaw<Parameters<typeof toPatientDto>[0][]>`
    WITH hits AS (SELECT DISTINCT "patientId" AS id FROM "PatientTerm" WHERE term = ANY (${keys}::text[]))
    SELECT p.* FROM hits JOIN "Patient" p USING (id)
    UNION ALL SELECT p.* FROM hits JOIN "Patient" p ON p."mergedIntoId" = hits.id`;
  return rows.map(toPatientDto);
}

export async function likelyDuplicates(
  actor: Actor,
  identity: Identity & { id?: string },
): Promise<PatientDto[]> {
  const candidates = await candidatesFor(actor, [identity]);
  const alike = new Set(
    candidates
      .filter((other) => isLikelySame(identity, other))
      .map(({ id, mergedIntoId }) => mergedIntoId ?? id),
  );
  const items = candidates
    .filter(({ id, synthetic }) => alike.has(id) && id !== identity.id && !synthetic)
    .slice(0, MOST_SHOWN);
  actor.note({ patientIds: items.map(({ id }) => id) });
  return items;
}

/**
 * A patient has one enrolment in a study. A second, once withdrawn with its data, stays on the
 * merged record, where it still accounts for its pseudonym and its consent.
 */
async function moveEnrolments({ db }: Actor, id: string, duplicateId: string): Promise<void> {
  const kept = await db.enrolment.findMany({ where: { patientId: id } });
  const studyIds = kept.map(({ studyId }) => studyId);
  const second = await db.enrolment.findFirst({
    where: { patientId: duplicateId, studyId: { in: studyIds }, usable: true },
  });
  if (second) {
    throw new ConflictException(
      `Both records are enrolled in one study. Withdraw the duplicate's enrolment, ${second.pseudonym}, ` +
        'with its data, and merge again. To keep that one, do so the other way round.',
    );
  }
  await db.enrolment.updateMany({
    where: { patientId: duplicateId, studyId: { notIn: studyIds } },
    data: { patientId: id },
  });
}

/** The kept patient takes all that the duplicate holds, and the details that they lack. */
export async function mergePatients(
  actor: Actor,
  id: string,
  duplicateId: string,
): Promise<PatientDto> {
  const { db } = actor;
  if (id === duplicateId)
    throw new BadRequestException('A patient cannot be merged into themselves.');
  for (const held of [id, duplicateId].sort()) await holdPatient(actor, held);
  const [kept, duplicate] = [await getPatient(actor, id), await getPatient(actor, duplicateId)];

  const move = { where: { patientId: duplicateId }, data: { patientId: id } };
  await moveEnrolments(actor, id, duplicateId);
  await db.session.updateMany(move);
  await db.intervention.updateMany(move);
  await linkVisits(actor, id);
  await db.patient.updateMany({
    where: { OR: [{ id: duplicateId }, { mergedIntoId: duplicateId }] },
    data: { mergedIntoId: id, terms: '', ...NEXT_VERSION },
  });
  if (!kept.recordNumber)
    await db.patient.update({ where: { id: duplicateId }, data: { recordNumber: null } });
  await db.patient.update({
    where: { id },
    data: {
      givenName: kept.givenName || duplicate.givenName,
      birthDate: fromDay(kept.birthDate ?? duplicate.birthDate),
      recordNumber: kept.recordNumber ?? duplicate.recordNumber,
      sex: kept.sex ?? duplicate.sex,
      ...NEXT_VERSION,
    },
  });
  await refreshTerms(actor, id);
  actor.note({ patientIds: [duplicateId] });
  return getPatient(actor, id);
}
