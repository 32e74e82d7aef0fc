import type { PatientDto } from '@rima/contracts';
import { useEffect } from 'react';
import { mutate } from 'swr';
import { useMe } from '../account/me';
import { useApi } from '../api/client';
import { workAt } from '../api/headers';

/** A link to a patient of the user's other site takes the tab to that site. */
export function usePatient(id: string | undefined): { data?: PatientDto; error?: Error } {
  const { data, error } = useApi<PatientDto>(id && `/patients/${id}`);
  const here = useMe().site?.id;
  const elsewhere = data?.siteId === here ? undefined : data?.siteId;
  useEffect(() => {
    if (!elsewhere) return;
    workAt(elsewhere);
    void mutate('/me');
  }, [elsewhere]);
  return { data: elsewhere || error?.status === 404 ? undefined : data, error };
}
