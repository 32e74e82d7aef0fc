import { formatDay, patientName, SEXES, type TakePatient } from '@rima/contracts';
import type { FoundPatients } from '@rima/spool';
import { Choice, DateField, Field, Form, textsOf } from '@web/ui/form';
import { Problem } from '@web/ui/states';
import { useState, type ReactNode } from 'react';
import useSWR from 'swr';
import { ask } from './client';

const SHOWN = 8;

export function detailsOf({ birthDate, recordNumber }: TakePatient): string {
  return [birthDate && `Born ${formatDay(birthDate)}`, recordNumber].filter(Boolean).join(' · ');
}

export function PatientPicker({ onPick }: { onPick: (patient: TakePatient) => void }): ReactNode {
  const [query, setQuery] = useState('');
  const [isAdding, setAdding] = useState(false);
  const { data, error } = useSWR<FoundPatients, Error>(
    ['/patients/search', query],
    () => ask<FoundPatients>('/patients/search', { query }),
    { dedupingInterval: 0 },
  );
  if (isAdding) {
    const add = (fields: FormData): Promise<void> =>
      ask<TakePatient>('/patients', textsOf(fields)).then(onPick);
    return (
      <Form submit="Add the patient" onSubmit={add}>
        <div className="pair">
          <Field label="Family name" name="familyName" required autoFocus />
          <Field label="Given name" name="givenName" />
          <DateField label="Birth date" name="birthDate" />
          <Field label="Record number" name="recordNumber" />
        </div>
        <Choice label="Sex" name="sex" options={SEXES} none="Not given" />
      </Form>
    );
  }
  return (
    <>
      <Field
        label="Name, record number or birth date"
        type="search"
        value={query}
        onChange={({ target }) => setQuery(target.value)}
      />
      {error && <Problem>{error.message}</Problem>}
      {data?.isOffline && (
        <p className="banner">The server does not answer, so only recent patients are searched.</p>
      )}
      <ul className="choices" aria-label={query ? 'Patients found' : 'Recent patients'}>
        {data?.items.slice(0, SHOWN).map((patient) => (
          <li key={patient.id}>
            <button type="button" onClick={() => onPick(patient)}>
              {patientName(patient)} <small>{detailsOf(patient)}</small>
            </button>
          </li>
        ))}
      </ul>
      <div className="row spread">
        <button type="button" onClick={() => setAdding(true)}>
          New patient
        </button>
        <small role="status">
          {query && data?.items.length === 0 && 'Nobody is found.'}
          {data && data.items.length > SHOWN && 'There are more: type more of the name.'}
        </small>
      </div>
    </>
  );
}
