import { ConflictException } from '@nestjs/common';
import type { NewPatient, PatientChange, PatientDto } from '@rima/contracts';
import type { Prisma } from '@rima/database';
import { termsOf } from '@rima/identity';
import type { Actor } from '../access/actor.js';
import { clash, NEXT_VERSION, noteChanges, unlessStale } from '../http/changes.js';
import { fromDay } from '../http/days.js';
import { found } from '../http/found.js';
import { toPatientDto } from './patient.dto.js';

export const numberInUse = clash('unique', 'Another patient has this record number.');

export function patientRow(siteId: string, patient: NewPatient): Prisma.PatientCreateManyInput {
  return { ...patient, siteId, birthDate: fromDay(patient.birthDate), terms: termsOf([patient]) };
}

export async function createPatient(actor: Actor, patient: NewPatient): Promise<PatientDto> {
  const created = await actor.db.patient
    .create({ data: patientRow(actor.siteId, patient) })
    .catch(numberInUse);
  actor.note({ subjectId: created.id, patientIds: [created.id] });
  return toPatientDto(created);
}

export async function getPatient({ db }: Actor, id: string): Promise<PatientDto> {
  return toPatientDto(found(await db.patient.findUnique({ where: { id } }), 'patient'));
}

/** A real patient, for a change to them or to what they hold. Other such changes wait for this one. */
export async function holdPatient(actor: Actor, id: string): Promise<PatientDto> {
  await actor.db.$executeRaw`SELECT FROM "Patient" WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  const patient = await getPatient(actor, id);
  if (patient.mergedIntoId)
    throw new ConflictException('This record has been merged into another. Use that one.');
  if (patient.synthetic)
    throw new ConflictException(
      'The synthetic sample takes no uploads or changes. Add a patient for them.',
    );
  return patient;
}

/** A patient is also found by what the records that were merged into them say. */
export async function refreshTerms({ db }: Actor, id: string): Promise<void> {
  const records = await db.patient.findMany({ where: { OR: [{ id }, { mergedIntoId: id }] } });
  await db.patient.update({ where: { id }, data: { terms: termsOf(records.map(toPatientDto)) } });
}

export async function changePatient(
  actor: Actor,
  id: string,
  { version, ...change }: PatientChange,
): Promise<PatientDto> {
  const before = await holdPatient(actor, id);
  // The number of a record that was merged into this one is this patient's to take: the two swap.
  const { recordNumber } = change;
  const giver = recordNumber
    ? await actor.db.patient.findFirst({ where: { mergedIntoId: id, recordNumber } })
    : null;
  const renumberGiver = async (to: string | null): Promise<unknown> =>
    giver && actor.db.patient.update({ where: { id: giver.id }, data: { recordNumber: to } });
  await renumberGiver(null);
  const data = { ...change, birthDate: fromDay(change.birthDate), ...NEXT_VERSION };
  unlessStale(
    await actor.db.patient.updateMany({ where: { id, version }, data }).catch(numberInUse),
    'patient',
  );
  await renumberGiver(before.recordNumber);
  await refreshTerms(actor, id);
  const after = await getPatient(actor, id);
  noteChanges(actor, before, after);
  return after;
}
