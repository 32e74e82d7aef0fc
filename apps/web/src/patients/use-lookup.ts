import type { PatientList, PatientSearch } from '@rima/contracts';
import { useEffect, useState } from 'react';
import { useAsked } from '../api/client';

const TYPING_MS = 120;

export const LOOKUP_HINT = 'Name, birth date or record number';

/** Asks once the keys have rested, since every search is audited. */
export function useLookup(search?: Partial<PatientSearch>): { data?: PatientList; error?: Error } {
  const [rested, setRested] = useState(search);
  useEffect(() => {
    const timer = setTimeout(() => setRested(search), TYPING_MS);
    return () => clearTimeout(timer);
  }, [search]);
  return useAsked<PatientList>('/patients/search', rested);
}
