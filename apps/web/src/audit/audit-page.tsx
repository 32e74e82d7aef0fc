'use client';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { useMe } from '../account/me';
import { usePatient } from '../patients/use-patient';
import { PageHeading } from '../ui/page-heading';
import { Trail } from './trail';

export function AuditPage(): ReactNode {
  const patientId = useSearchParams().get('patient') ?? undefined;
  const { data: patient } = usePatient(patientId && encodeURIComponent(patientId));
  return (
    <>
      <PageHeading title="Audit" patient={patient} facts={[useMe().site?.name]} />
      <Trail
        key={patientId}
        path="/site/audit"
        title={patientId ? "Who read or changed this patient's data" : 'Who read or changed what'}
        patientId={patientId}
      />
    </>
  );
}
