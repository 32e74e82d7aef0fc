import { ConflictException } from '@nestjs/common';
import { patientSearchSchema } from '@rima/contracts';
import type { AgentPatient, NewPatient, PatientDto, TakePatient } from '@rima/contracts';
import type { Actor } from '../access/actor.js';
import { candidatesFor } from '../patients/duplicate.service.js';
import { searchPatients } from '../patients/lookup.service.js';
import { createPatient, getPatient } from '../patients/patient.service.js';

const MOST_FOUND = 20;

const isSameText = (a: string, b: string): boolean =>
  a.localeCompare(b, 'en', { sensitivity: 'accent' }) === 0;

function toAgentPatient(patient: PatientDto): AgentPatient {
  const { id, familyName, givenName, birthDate, recordNumber, sex } = patient;
  return {
    ...{ id, familyName, givenName },
    birthDate: birthDate ?? undefined,
    recordNumber: recordNumber ?? undefined,
    sex: sex ?? undefined,
  };
}

export async function findForRoom(actor: Actor, query: string): Promise<AgentPatient[]> {
  const search = patientSearchSchema.parse({ query, limit: MOST_FOUND });
  const { items } = await searchPatients(actor, search);
  return items.filter(({ synthetic }) => !synthetic).map(toAgentPatient);
}

/** Strict, since a duplicate can be merged later, and a take under the wrong name may never be noticed. */
function isSurely(known: PatientDto, given: NewPatient): boolean {
  if (!isSameText(known.familyName, given.familyName)) return false;
  if (!isSameText(known.givenName, given.givenName)) return false;
  if (known.birthDate && given.birthDate && known.birthDate !== given.birthDate) return false;
  if (known.recordNumber ?? given.recordNumber) return known.recordNumber === given.recordNumber;
  return known.birthDate !== null && known.birthDate === given.birthDate;
}

/** The patient with these details, made if there is none. */
export async function addForRoom(actor: Actor, details: NewPatient): Promise<AgentPatient> {
  const candidates = await candidatesFor(actor, [details]);
  const ids = new Set(
    candidates
      .filter((known) => isSurely(known, details))
      .map(({ id, mergedIntoId }) => mergedIntoId ?? id),
  );
  const [id] = ids;
  if (id && ids.size === 1) {
    actor.note({ patientIds: [id], detail: 'known already' });
    return toAgentPatient(await getPatient(actor, id));
  }
  const { recordNumber } = details;
  if (recordNumber && (await actor.db.patient.count({ where: { recordNumber } })) > 0) {
    throw new ConflictException(
      'A patient with other details has this record number. Search for the number and choose that patient, or correct it.',
    );
  }
  return toAgentPatient(await createPatient(actor, details));
}

/** The id of the record that holds a take's patient today. */
export async function patientOfTake(
  actor: Actor,
  { id: patientKey, isNew, ...details }: TakePatient,
): Promise<string> {
  const { db } = actor;
  const earlier = isNew ? await db.take.findFirst({ where: { patientKey } }) : null;
  if (isNew && !earlier) return (await addForRoom(actor, details)).id;
  const patient = await db.patient.findUnique({ where: { id: earlier?.patientId ?? patientKey } });
  if (patient) return patient.mergedIntoId ?? patient.id;
  throw new ConflictException(
    'The server no longer has this patient, who may have been erased. Choose the patient again, or discard the take.',
  );
}
