'use client';
import type { RecordingDto } from '@rima/contracts';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useMe, useRights } from '../account/me';
import { post } from '../api/client';
import { DueVisits } from '../enrolments/due-visits';
import { StudiesPage } from '../studies/studies-page';
import { Card } from '../ui/card';
import { Form } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { NewPatient } from './new-patient';
import { PatientSearch } from './patient-search';

export function PatientsPage(): ReactNode {
  const router = useRouter();
  const { mayChange } = useRights();
  if (!useMe().site) return <StudiesPage />;
  const openSample = async (): Promise<void> => {
    router.push(`/recordings/${(await post<RecordingDto>('/sample')).id}`);
  };
  return (
    <>
      <PageHeading
        title="Patients"
        tools={
          mayChange && (
            <Link className="button" href="/patients/import">
              Import a list
            </Link>
          )
        }
      />
      <div className="columns">
        <PatientSearch />
        <div className="stack">
          <DueVisits />
          {mayChange && (
            <>
              <Card title="New patient">
                <NewPatient />
              </Card>
              <Card title="No recording at hand?">
                <p className="muted">
                  Rima can draw a synthetic larynx with its voice, and analyse it like any upload.
                </p>
                <Form submit="Open the synthetic sample" quiet onSubmit={openSample} />
              </Card>
            </>
          )}
        </div>
      </div>
    </>
  );
}
