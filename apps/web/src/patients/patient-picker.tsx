import { patientName, type PatientDto } from '@rima/contracts';
import { useState, type ReactNode } from 'react';
import { Field } from '../ui/form';
import { Pending } from '../ui/states';
import { factsOf } from './patient-fields';
import { LOOKUP_HINT, useLookup } from './use-lookup';

interface Props {
  readonly label: string;
  readonly query?: string;
  readonly exceptId?: string;
  readonly onPick?: (patient: PatientDto) => void;
}

/** Gives its form the field `patientId`. */
export function PatientPicker({ label, query = '', exceptId, onPick }: Props): ReactNode {
  const [search, setSearch] = useState({ query, limit: 6 });
  const { data, error } = useLookup(search);
  const patients = data?.items.filter(({ id, synthetic }) => id !== exceptId && !synthetic);
  return (
    <>
      <Field
        label={label}
        type="search"
        placeholder={LOOKUP_HINT}
        maxLength={200}
        value={search.query}
        onChange={({ target }) => setSearch({ ...search, query: target.value })}
      />
      {(!patients || error) && <Pending error={error} />}
      {patients?.length === 0 && <p className="muted">No other patient matches.</p>}
      {patients?.map((patient) => (
        <label key={patient.id} className="check">
          <input
            type="radio"
            name="patientId"
            value={patient.id}
            required
            onChange={() => onPick?.(patient)}
          />
          <span>
            {patientName(patient)}
            <small>{factsOf(patient)}</small>
          </span>
        </label>
      ))}
    </>
  );
}

export function pickedId(fields: FormData): string {
  const id = fields.get('patientId');
  if (!id) throw new Error('Choose a patient.');
  return String(id);
}
