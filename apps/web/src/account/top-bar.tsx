import { RESEARCH_NOTICE, type Me } from '@rima/contracts';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { post } from '../api/client';
import { workAt } from '../api/headers';
import { Form } from '../ui/form';
import { Comforts } from './comforts';

export function TopBar({ me }: { me?: Me }): ReactNode {
  return (
    <header className="top-bar">
      <a className="skip" href="#page">
        Skip to the page
      </a>
      <Link href="/" className="brand">
        <img src="/icon.svg" alt="" width={24} height={24} /> Rima
      </Link>
      {me && <Sections me={me} />}
      <p className="notice">{RESEARCH_NOTICE}</p>
      <Comforts />
      {me && (
        <>
          <Site me={me} />
          <Link href="/account" className="who" title="Your account">
            {me.user.name}
          </Link>
          <Form submit="Sign out" quiet onSubmit={signOut} />
        </>
      )}
    </header>
  );
}

function Sections({ me: { site, studies, user } }: { me: Me }): ReactNode {
  const first = usePathname().split('/')[1]!;
  const here = ['sessions', 'recordings'].includes(first) ? 'patients' : first;
  const isAdmin = site?.role === 'admin';
  const sections = [
    { name: 'Worklist', path: '', isShown: site !== null },
    { name: 'Patients', path: 'patients', isShown: site !== null },
    { name: 'Studies', path: 'studies', isShown: isAdmin || studies.length > 0 },
    { name: 'People', path: 'people', isShown: isAdmin },
    { name: 'Agents', path: 'agents', isShown: isAdmin },
    { name: 'Models', path: 'models', isShown: isAdmin },
    { name: 'Audit', path: 'audit', isShown: isAdmin },
    { name: 'Server', path: 'server', isShown: user.operator },
  ];
  return (
    <nav className="tabs" aria-label="Sections">
      {sections.map(
        ({ name, path, isShown }) =>
          isShown && (
            <Link key={name} href={`/${path}`} aria-current={path === here ? 'page' : undefined}>
              {name}
            </Link>
          ),
      )}
    </nav>
  );
}

function Site({ me: { site, sites } }: { me: Me }): ReactNode {
  if (sites.length < 2) return site && <span className="who">{site.name}</span>;
  const switchTo = (id: string): void => {
    workAt(id);
    location.assign('/');
  };
  return (
    <select
      className="who"
      aria-label="Your site"
      value={site?.id}
      onChange={({ target }) => switchTo(target.value)}
    >
      {sites.map(({ id, name }) => (
        <option key={id} value={id}>
          {name}
        </option>
      ))}
    </select>
  );
}

async function signOut(): Promise<void> {
  await post('/auth/sign-out');
  // A full load, so that no patient's data stays in the page's memory.
  location.assign('/');
}
