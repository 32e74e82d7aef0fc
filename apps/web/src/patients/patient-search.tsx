import { DIAGNOSES, type List, type PatientSearch as Search, type Protocol } from '@rima/contracts';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { useApi } from '../api/client';
import { Choice, DateField } from '../ui/form';
import { Pending, SyntheticBadge } from '../ui/states';
import { Pager, Table } from '../ui/table';
import { formatDay, namesOf, patientName } from '../ui/words';
import { LOOKUP_HINT, useLookup } from './use-lookup';

const PAGE = 25;

export function PatientSearch(): ReactNode {
  const [search, setSearch] = useState<Partial<Search>>({ offset: 0, limit: PAGE });
  const { data, error } = useLookup(search);
  const { data: studies } = useApi<List<Protocol>>('/site/studies');
  const set =
    (name: keyof Search) =>
    ({ target }: { target: HTMLInputElement | HTMLSelectElement }) =>
      target.validity.valid &&
      setSearch({ ...search, [name]: target.value || undefined, offset: 0 });
  const isFiltered = Object.values(search).some((value) => typeof value === 'string');
  return (
    <section className="card" aria-label="Patient list">
      <input
        type="search"
        aria-label="Find a patient"
        placeholder={LOOKUP_HINT}
        maxLength={200}
        autoComplete="off"
        autoFocus
        onChange={set('query')}
      />
      <div className="filters even">
        <Choice label="Diagnosis" none="Any" options={DIAGNOSES} onChange={set('diagnosis')} />
        {studies && studies.items.length > 0 && (
          <Choice
            label="Study"
            none="Any or none"
            options={namesOf(studies.items)}
            onChange={set('studyId')}
          />
        )}
        <DateField label="Seen from" onChange={set('visitFrom')} />
        <DateField label="Seen until" onChange={set('visitTo')} />
      </div>
      {!data || error ? (
        <Pending error={error} />
      ) : (
        <>
          <Table
            head={['Name', 'Born', 'Record number']}
            empty={isFiltered ? 'No patient matches.' : 'No patients yet.'}
          >
            {data.items.map((patient) => (
              <tr key={patient.id}>
                <td>
                  <Link href={`/patients/${patient.id}`} prefetch={false}>
                    {patientName(patient)}
                  </Link>{' '}
                  {patient.synthetic && <SyntheticBadge />}
                  {patient.match === 'similar' && <span className="badge">Similar</span>}
                </td>
                <td>{patient.birthDate && formatDay(patient.birthDate)}</td>
                <td>{patient.recordNumber}</td>
              </tr>
            ))}
          </Table>
          <Pager
            offset={search.offset!}
            size={PAGE}
            total={data.total}
            more={data.more}
            onTurn={(offset) => setSearch({ ...search, offset })}
          />
        </>
      )}
    </section>
  );
}
