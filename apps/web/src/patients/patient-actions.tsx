import { patientName, type List, type PatientDto } from '@rima/contracts';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useRights } from '../account/me';
import { apiUrl, change, post, useApi } from '../api/client';
import { Action } from '../ui/action';
import { Field, textOf, textsOf } from '../ui/form';
import { factsOf, PatientFields } from './patient-fields';
import { PatientPicker, pickedId } from './patient-picker';

export function PatientActions({ patient }: { patient: PatientDto }): ReactNode {
  const { mayChange, isAdmin } = useRights();
  const { id, version, familyName, synthetic } = patient;
  const path = `/patients/${id}`;
  const save = (fields: FormData): Promise<void> =>
    change('PATCH', path, {
      ...textsOf(fields, null),
      givenName: fields.get('givenName'),
      version,
    });
  const erase = async (fields: FormData): Promise<void> => {
    await post(`${path}/erase`, { familyName: textOf(fields, 'familyName') });
    location.replace('/patients');
  };
  return (
    <>
      {mayChange && !synthetic && (
        <>
          <Action label="Edit details" submit="Save" onSubmit={save}>
            <PatientFields patient={patient} />
          </Action>
          <Action
            label="Merge"
            title="Merge a duplicate into this patient"
            isGrave
            onSubmit={(fields) =>
              change('POST', `${path}/merge`, { duplicateId: pickedId(fields) })
            }
          >
            <p>
              All that the duplicate holds moves to <b>{patientName(patient)}</b>, whose details
              stay. This cannot be undone.
            </p>
            <PatientPicker label="The duplicate" query={familyName} exceptId={id} />
          </Action>
        </>
      )}
      {isAdmin && (
        <>
          <Link className="button" href={`/audit?patient=${id}`}>
            Who looked
          </Link>
          <a className="button" href={apiUrl(`${path}/export`)} download>
            Export all data
          </a>
          <Action label="Erase" submit="Erase for good" isGrave onSubmit={erase}>
            <p>
              This removes {patientName(patient)} with every session, recording and result, also
              from studies. A recording cannot be taken again: export first if in doubt.
            </p>
            <Field label="Type the family name to confirm" name="familyName" required />
          </Action>
        </>
      )}
    </>
  );
}

export function Duplicates({ id }: { id: string }): ReactNode {
  return useApi<List<PatientDto>>(`/patients/${id}/duplicates`).data?.items.map((other) => (
    <p key={other.id} className="banner">
      This may be the same person as{' '}
      <Link href={`/patients/${other.id}`}>{patientName(other)}</Link>. {factsOf(other)}
    </p>
  ));
}
