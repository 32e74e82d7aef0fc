import { patientName } from '@rima/contracts';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { Card } from '../ui/card';
import { Pending } from '../ui/states';
import { factsOf } from './patient-fields';
import { LOOKUP_HINT, useLookup } from './use-lookup';

export function QuickFind(): ReactNode {
  const [search, setSearch] = useState<{ query: string; limit: number }>();
  const { data, error } = useLookup(search);
  return (
    <Card title="Find a patient">
      <input
        type="search"
        aria-label={LOOKUP_HINT}
        placeholder={LOOKUP_HINT}
        maxLength={200}
        autoComplete="off"
        onChange={({ target: { value } }) =>
          setSearch(value.trim() ? { query: value, limit: 6 } : undefined)
        }
      />
      {search && (!data || error) && <Pending error={error} />}
      {search && data?.total === 0 && <p className="muted">No patient matches.</p>}
      {search &&
        data?.items.map((patient) => (
          <div key={patient.id}>
            <Link href={`/patients/${patient.id}`} prefetch={false}>
              {patientName(patient)}
            </Link>
            <small>{factsOf(patient)}</small>
          </div>
        ))}
    </Card>
  );
}
