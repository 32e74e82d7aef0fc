import { formatDay, SEXES, type PatientDto } from '@rima/contracts';
import type { ReactNode } from 'react';
import { Choice, DateField, Field } from '../ui/form';
import { today } from '../ui/words';

export function PatientFields({ patient }: { patient?: PatientDto }): ReactNode {
  return (
    <>
      <Field
        label="Family name or pseudonym"
        name="familyName"
        required
        maxLength={200}
        defaultValue={patient?.familyName}
      />
      <Field
        label="Given name (optional)"
        name="givenName"
        maxLength={200}
        defaultValue={patient?.givenName}
      />
      <div className="pair">
        <DateField
          label="Birth date (optional)"
          name="birthDate"
          max={today()}
          defaultValue={patient?.birthDate ?? ''}
        />
        <Choice
          label="Sex (optional)"
          name="sex"
          none="Not given"
          options={SEXES}
          defaultValue={patient?.sex ?? ''}
        />
      </div>
      <Field
        label="Record number (optional)"
        name="recordNumber"
        maxLength={100}
        defaultValue={patient?.recordNumber ?? ''}
      />
    </>
  );
}

/** What tells a patient from a namesake. */
export function factsOf({ birthDate, sex, recordNumber }: PatientDto): string {
  return [
    birthDate && `Born ${formatDay(birthDate)}`,
    sex && SEXES[sex],
    recordNumber && `Record number ${recordNumber}`,
  ]
    .filter(Boolean)
    .join(' · ');
}
