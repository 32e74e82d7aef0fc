import { patientName, type List, type PatientDto } from '@rima/contracts';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { post } from '../api/client';
import { Form, textsOf } from '../ui/form';
import { factsOf, PatientFields } from './patient-fields';

export function NewPatient(): ReactNode {
  const router = useRouter();
  const [alike, setAlike] = useState<PatientDto[]>([]);
  const add = async (fields: FormData): Promise<void> => {
    const patient = textsOf(fields);
    if (alike.length === 0) {
      const { items } = await post<List<PatientDto>>('/patients/duplicates', patient);
      if (items.length > 0) return setAlike(items);
    }
    router.push(`/patients/${(await post<PatientDto>('/patients', patient)).id}`);
  };
  return (
    <div onChange={() => setAlike([])}>
      <Form submit={alike.length > 0 ? 'Add as a different person' : 'Add patient'} onSubmit={add}>
        <PatientFields />
        {alike.length > 0 && (
          <div className="banner" role="alert">
            <b>This person may be here already.</b>
            {alike.map((patient) => (
              <div key={patient.id}>
                <Link href={`/patients/${patient.id}`}>{patientName(patient)}</Link>
                <small>{factsOf(patient)}</small>
              </div>
            ))}
          </div>
        )}
      </Form>
    </div>
  );
}
