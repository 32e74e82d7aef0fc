import type { PatientDto } from '@rima/contracts';
import type { Patient } from '@rima/database';
import { toDay } from '../http/days.js';

export function toPatientDto(patient: Omit<Patient, 'terms'>): PatientDto {
  const { id, siteId, familyName, givenName, recordNumber, synthetic, mergedIntoId, version } =
    patient;
  const [birthDate, sex] = [toDay(patient.birthDate), patient.sex as PatientDto['sex']];
  return {
    id,
    siteId,
    familyName,
    givenName,
    birthDate,
    recordNumber,
    sex,
    synthetic,
    mergedIntoId,
    version,
  };
}
