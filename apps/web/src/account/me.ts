import type { Me } from '@rima/contracts';
import { createContext, use } from 'react';

export const MeContext = createContext<Me | undefined>(undefined);

/** For pages behind the sign-in. */
export const useMe = (): Me => use(MeContext)!;

/** What to offer at the present site. The server decides. */
export function useRights(): { mayChange: boolean; isAdmin: boolean } {
  const role = useMe().site?.role;
  return { mayChange: role === 'admin' || role === 'clinician', isAdmin: role === 'admin' };
}
