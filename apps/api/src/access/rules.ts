import { applyDecorators, SetMetadata } from '@nestjs/common';
import { ApiExtension } from '@nestjs/swagger';
import { SITE_ROLES, type SiteRole, type StudyRole } from '@rima/contracts';

export type Role = SiteRole | StudyRole | 'operator' | 'agent';

/** Who may use a route, and the scope that its transaction gets. */
export interface Audience {
  readonly scope: 'site' | 'study' | 'server';
  /** Empty for anyone who is signed in. */
  readonly roles: readonly Role[];
  /** Closed to tokens, so that a leaked one cannot give itself more. */
  readonly inPerson?: boolean;
}

export const SITE_MEMBERS: Audience = { scope: 'site', roles: SITE_ROLES };
export const CLINICIANS: Audience = { scope: 'site', roles: ['admin', 'clinician'] };
export const SITE_ADMINS: Audience = { scope: 'site', roles: ['admin'] };
export const AGENTS: Audience = { scope: 'site', roles: ['agent'] };
export const UPLOADERS: Audience = { scope: 'site', roles: [...CLINICIANS.roles, 'agent'] };
export const STUDY_STAFF: Audience = { scope: 'study', roles: ['coordinator', 'analyst'] };
export const COORDINATORS: Audience = { scope: 'study', roles: ['coordinator'] };
export const RATERS: Audience = { scope: 'study', roles: ['rater'] };
export const OPERATORS: Audience = { scope: 'server', roles: ['operator'] };
export const ANY_PERSON: Audience = { scope: 'server', roles: [], inPerson: true };

export const inPerson = (audience: Audience): Audience => ({ ...audience, inPerson: true });

export type Rule = 'public' | 'signed-in' | (Audience & { readonly action: string });

export const RULE = 'rule';
export const PUBLIC = 'x-public';

/** A route with none of these three marks is refused. */
export function Public(): MethodDecorator {
  return applyDecorators(SetMetadata(RULE, 'public'), ApiExtension(PUBLIC, true));
}

/** For what holds no site's or study's data. It gets no transaction, and is not audited. */
export function SignedIn(): MethodDecorator {
  return SetMetadata(RULE, 'signed-in');
}

/** @param action Its name in the audit. The ending sorts it: see `KINDS` in the audit's service. */
export function Requires(audience: Audience, action: string): MethodDecorator {
  const rule = SetMetadata(RULE, { ...audience, action });
  return audience.roles.length === 0
    ? rule
    : applyDecorators(rule, ApiExtension('x-roles', audience.roles));
}
