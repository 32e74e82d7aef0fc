'use client';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useRights } from '../account/me';
import { Card } from '../ui/card';
import { PageHeading } from '../ui/page-heading';
import { NewPatient } from './new-patient';
import { PatientSearch } from './patient-search';

export function PatientsPage(): ReactNode {
  const { mayChange } = useRights();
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
        {mayChange && (
          <Card title="New patient">
            <NewPatient />
          </Card>
        )}
      </div>
    </>
  );
}
