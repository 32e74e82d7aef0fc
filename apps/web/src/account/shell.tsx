'use client';
import type { Me } from '@rima/contracts';
import { usePathname } from 'next/navigation';
import { useEffect, type ReactNode } from 'react';
import { useApi } from '../api/client';
import { noteActivity, workAt } from '../api/headers';
import { Pending } from '../ui/states';
import { Entrance } from './entrance';
import { MeContext } from './me';
import { SingleSignOnFailure } from './single-sign-on';
import { TopBar } from './top-bar';

const OPEN_PAGES = ['/join', '/reset'];

/** Asking again and again clears the screen after the idle time-out. */
const WATCHING = {
  refreshInterval: 30_000,
  refreshWhenHidden: true,
  onSuccess: ({ site }: Me) => site && workAt(site.id),
};

/** Shows the page to a signed-in user, and the sign-in at the same address to anyone else. */
export function Shell({ children }: { children: ReactNode }): ReactNode {
  const { data, error } = useApi<Me>('/me', WATCHING);
  const isSignedOut = error?.status === 401;
  const me = isSignedOut ? undefined : data;
  const isOpen = OPEN_PAGES.includes(usePathname());
  useEffect(() => {
    const listening = new AbortController();
    for (const event of ['pointerdown', 'keydown', 'wheel'])
      addEventListener(event, noteActivity, {
        signal: listening.signal,
        capture: true,
        passive: true,
      });
    return () => listening.abort();
  }, []);
  return (
    <MeContext value={me}>
      <TopBar me={me} />
      <main id="page" key={me?.site?.id}>
        {(me || isSignedOut) && <SingleSignOnFailure />}
        {me || (isSignedOut && isOpen) ? (
          children
        ) : isSignedOut ? (
          <Entrance />
        ) : (
          <Pending error={error} />
        )}
      </main>
    </MeContext>
  );
}
