'use client';
import type { StudyDto } from '@rima/contracts';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { change } from '../api/client';
import { Form } from '../ui/form';
import { PageHeading } from '../ui/page-heading';
import { DesignFields, designOf } from './design-fields';

export function NewStudyPage(): ReactNode {
  const router = useRouter();
  const create = async (fields: FormData): Promise<void> => {
    router.push(
      `/studies/${(await change<StudyDto>('POST', '/studies', designOf(fields))).id}/set-up`,
    );
  };
  return (
    <>
      <PageHeading
        title="New study"
        under="Studies"
        facts={['You become its coordinator, and can then add sites and people.']}
      />
      <section className="card wide">
        <Form submit="Create study" onSubmit={create}>
          <DesignFields />
        </Form>
      </section>
    </>
  );
}
