'use client';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { useMe, useRights } from '../account/me';
import { PageHeading } from '../ui/page-heading';
import { Table } from '../ui/table';
import { capitalised } from '../ui/words';

export function StudiesPage(): ReactNode {
  const { isAdmin } = useRights();
  return (
    <>
      <PageHeading
        title="Studies"
        tools={
          isAdmin && (
            <Link className="button" href="/studies/new">
              New study
            </Link>
          )
        }
      />
      <section className="card">
        <Table
          head={['Study', 'Your role']}
          empty="You have no role in a study. Its coordinator can invite you."
        >
          {useMe().studies.map(({ id, name, role }) => (
            <tr key={id}>
              <td>
                <Link href={`/studies/${id}`}>{name}</Link>
              </td>
              <td>{capitalised(role)}</td>
            </tr>
          ))}
        </Table>
      </section>
    </>
  );
}
