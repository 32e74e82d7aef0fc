'use client';
import type { ReactNode } from 'react';
import { useMe } from '../account/me';
import { PageHeading } from '../ui/page-heading';
import { People } from './people';

export function PeoplePage(): ReactNode {
  return (
    <>
      <PageHeading title="People" facts={[useMe().site?.name]} />
      <People path="/site" />
    </>
  );
}
