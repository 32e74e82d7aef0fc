'use client';
import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { usePatient } from '../patients/use-patient';
import { PageHeading } from '../ui/page-heading';
import { usePageId } from '../ui/page-id';
import { PendingPage } from '../ui/states';
import { SideBySide } from './side-by-side';

export function SideBySidePage(): ReactNode {
  const { data: patient, error } = usePatient(usePageId());
  const right = useSearchParams().get('recording') ?? undefined;
  if (!patient) return <PendingPage error={error} />;
  return (
    <>
      <PageHeading title="Two recordings" patient={patient} synthetic={patient.synthetic} />
      <SideBySide patientId={patient.id} right={right} />
    </>
  );
}
