'use client';
import type { StudyDto } from '@rima/contracts';
import Link from 'next/link';
import { useParams } from 'next/navigation';
import type { ComponentType, ReactNode } from 'react';
import { useMe } from '../account/me';
import { useApi } from '../api/client';
import { Trail } from '../audit/trail';
import { People } from '../people/people';
import { PageHeading } from '../ui/page-heading';
import { usePageId } from '../ui/page-id';
import { DeadEnd, PendingPage } from '../ui/states';
import { formatMoment } from '../ui/words';
import { Agreement } from './agreement';
import { Dashboard } from './dashboard';
import { Export } from './export';
import { Participants } from './participants';
import { Rating } from './rating';
import { Results } from './results';
import { Review } from './review';
import { SetUp } from './set-up';
import type { TabProps } from './tab';
import { Takes } from './takes';

const TABS: {
  slug: string;
  name: string;
  Tab: ComponentType<TabProps>;
  isCoordinators?: boolean;
}[] = [
  { slug: '', name: 'Dashboard', Tab: Dashboard },
  { slug: 'participants', name: 'Participants', Tab: Participants },
  { slug: 'review', name: 'Review', Tab: Takes },
  { slug: 'results', name: 'Results', Tab: Results },
  { slug: 'agreement', name: 'Agreement', Tab: Agreement },
  { slug: 'export', name: 'Export', Tab: Export },
  { slug: 'set-up', name: 'Set-up', Tab: SetUp, isCoordinators: true },
  { slug: 'people', name: 'People', Tab: People, isCoordinators: true },
  {
    slug: 'audit',
    name: 'Audit',
    Tab: ({ path }) => <Trail path={`${path}/audit`} title="Who read or changed what" />,
    isCoordinators: true,
  },
];

export function StudyPage(): ReactNode {
  const id = usePageId();
  const path = `/studies/${id}`;
  const [slug = '', analysisId] = useParams<{ tab?: string[] }>().tab ?? [];
  const place = useMe().studies.find((study) => study.id === id);
  const { data: study, error } = useApi<StudyDto>(place?.role === 'rater' ? undefined : path);
  if (place?.role === 'rater')
    return (
      <>
        <PageHeading title={place.name} under="Studies" facts={['Blinded rating']} />
        <Rating path={path} />
      </>
    );
  if (!study) return <PendingPage error={error} />;

  const tabs = TABS.filter(
    ({ isCoordinators }) => !isCoordinators || place?.role === 'coordinator',
  );
  const open = tabs.find((tab) => tab.slug === slug);
  if (!open) return <DeadEnd title="There is no such page." />;
  return (
    <>
      <PageHeading
        title={study.name}
        under="Studies"
        tools={
          study.lockedAt && (
            <span className="badge due">Data locked on {formatMoment(study.lockedAt)}</span>
          )
        }
      />
      <nav className="tabs" aria-label="Study">
        {tabs.map((tab) => (
          <Link
            key={tab.slug}
            href={`${path}/${tab.slug}`}
            aria-current={tab === open ? 'page' : undefined}
          >
            {tab.name}
          </Link>
        ))}
      </nav>
      <div className="stack">
        {study.lockedAt && [Dashboard, Participants, Takes].some((Tab) => Tab === open.Tab) && (
          <p className="banner">
            This shows the sites' data as they are now. Results and exports come from the locked
            copy.
          </p>
        )}
        {open.Tab === Takes && analysisId ? (
          <Review
            key={analysisId}
            study={study}
            path={path}
            analysisId={encodeURIComponent(analysisId)}
          />
        ) : (
          <open.Tab study={study} path={path} />
        )}
      </div>
    </>
  );
}
