import { ConflictException } from '@nestjs/common';
import { patientName, type NewPatient, type PatientDto } from '@rima/contracts';
import { isLikelySame } from '@rima/identity';
import type { Actor } from '../access/actor.js';
import { candidatesFor } from '../patients/duplicate.service.js';

const isSameText = (a: string, b: string): boolean =>
  a.localeCompare(b, 'en', { sensitivity: 'accent' }) === 0;

const hasSameName = (a: PatientDto, b: NewPatient): boolean =>
  isSameText(a.familyName, b.familyName) && isSameText(a.givenName, b.givenName);

export function describePatient(patient: PatientDto): string {
  const { birthDate, recordNumber } = patient;
  return [patientName(patient), birthDate && `born ${birthDate}`, recordNumber]
    .filter(Boolean)
    .join(', ');
}

/** The number's holder, if nothing else that the archive says speaks against it. */
function holderFits(holder: PatientDto, given: NewPatient, isUnnamed: boolean): boolean {
  if (holder.birthDate && given.birthDate && holder.birthDate !== given.birthDate) return false;
  if (isUnnamed) return true;
  if (holder.birthDate && given.birthDate)
    return isLikelySame({ ...holder, recordNumber: null }, given);
  const hasBothGivenNames = holder.givenName && given.givenName;
  return hasBothGivenNames
    ? hasSameName(holder, given)
    : isSameText(holder.familyName, given.familyName);
}

/**
 * The site's patient whom an archive means; null if they are new. A mere likeness makes a new one:
 * a duplicate can be merged later, and a recording under the wrong name may never be noticed.
 */
export async function findPatient(
  actor: Actor,
  given: NewPatient,
): Promise<{ id: string | null; notes: string[] }> {
  const isUnnamed =
    !given.givenName && (given.recordNumber ?? given.familyName) === given.familyName;
  const recordNumber = given.recordNumber ?? (isUnnamed ? given.familyName : undefined);
  const known = (await candidatesFor(actor, [{ ...given, recordNumber }])).filter(
    ({ synthetic }) => !synthetic,
  );
  const idOf = ({ id, mergedIntoId }: PatientDto): string => mergedIntoId ?? id;
  const holder = known.find((patient) => recordNumber && patient.recordNumber === recordNumber);
  if (holder) actor.note({ patientIds: [idOf(holder)] });
  if (holder && holderFits(holder, given, isUnnamed)) {
    const isGuess = !given.recordNumber && !hasSameName(holder, given);
    const note = `The name was taken for the record number of ${describePatient(holder)}.`;
    return { id: idOf(holder), notes: isGuess ? [note] : [] };
  }
  if (holder && given.recordNumber)
    throw new ConflictException(`The record number belongs to ${describePatient(holder)}.`);

  const same = known.filter(
    (patient) =>
      hasSameName(patient, given) &&
      patient.birthDate === (given.birthDate ?? null) &&
      (given.birthDate
        ? !(patient.recordNumber && given.recordNumber)
        : !(patient.recordNumber ?? given.recordNumber)),
  );
  const [id, other] = new Set(same.map(idOf));
  actor.note({ patientIds: same.map(idOf) });
  if (other) {
    throw new ConflictException(
      'Several patients have this name and birth date. Merge them, or name one by record number.',
    );
  }
  const byName = 'The patient has no birth date, and was found by the name alone.';
  if (id) return { id, notes: !given.birthDate && given.givenName ? [byName] : [] };
  const like = known.find((patient) => isLikelySame({ ...given, recordNumber }, patient));
  if (!like) return { id: null, notes: [] };
  actor.note({ patientIds: [idOf(like)] });
  const note = `The patient is like ${describePatient(like)}. If they are one person, merge them.`;
  return { id: null, notes: [note] };
}
