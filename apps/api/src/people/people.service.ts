import { ConflictException, ForbiddenException } from '@nestjs/common';
import type { LinkDto, NewInvitation, People, SiteRole, StudyRole } from '@rima/contracts';
import type { Actor } from '../access/actor.js';
import { mayReset, newResetLink } from '../auth/password.service.js';
import { minutesFromNow, newSecret } from '../auth/secrets.js';
import { found } from '../http/found.js';
import { listTokens } from './token.service.js';

const INVITATION_MINUTES = 7 * 24 * 60;

type Member = People['members'][number];

/** Of the site or the study that the actor works in, like all in this file. */
async function members({ db, where }: Actor): Promise<Member[]> {
  const query = { include: { user: true }, orderBy: { user: { name: 'asc' } } } as const;
  const rows =
    'siteId' in where
      ? await db.membership.findMany({ where, ...query })
      : await db.studyMember.findMany({ where, ...query });
  return rows.map(({ role, user: { id, name, email } }) => ({ id, name, email, role }));
}

export async function listPeople(actor: Actor): Promise<People> {
  const invitations = await actor.db.invitation.findMany({
    where: actor.where,
    orderBy: { email: 'asc' },
  });
  return {
    members: await members(actor),
    invitations: invitations.map(({ id, email, role, expiresAt }) => ({
      id,
      email,
      role: role as SiteRole,
      expiresAt: expiresAt.toISOString(),
    })),
    tokens: await listTokens(actor, actor.where),
  };
}

/** It replaces an earlier invitation of the same address. */
export async function newInvitation(
  actor: Actor,
  place: Actor['where'],
  { email, role }: NewInvitation,
): Promise<LinkDto> {
  const { secret, secretHash } = newSecret();
  const expiresAt = minutesFromNow(INVITATION_MINUTES);
  await actor.db.invitation.deleteMany({ where: { ...place, email } });
  await actor.db.invitation.create({ data: { ...place, email, role, secretHash, expiresAt } });
  actor.note({ detail: `${email} as ${role}` });
  return { path: `/join#${secret}`, expiresAt: expiresAt.toISOString() };
}

export async function invite(actor: Actor, invitation: NewInvitation): Promise<LinkDto> {
  if ((await members(actor)).some(({ email }) => email === invitation.email))
    throw new ConflictException('This person belongs here already. Change their role instead.');
  return newInvitation(actor, actor.where, invitation);
}

export async function withdrawInvitation(actor: Actor, id: string): Promise<void> {
  const { email } = found(
    await actor.db.invitation.findUnique({ where: { id, ...actor.where } }),
    'invitation',
  );
  await actor.db.invitation.deleteMany({ where: { id } });
  actor.note({ detail: email });
}

/** With no role, the member is removed, and their tokens here are revoked. */
export async function setRole(
  actor: Actor,
  userId: string,
  role: SiteRole | StudyRole | null,
): Promise<void> {
  const { db, where: place } = actor;
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${Object.values(place).join()}))`;
  const all = await members(actor);
  const member = found(
    all.find(({ id }) => id === userId),
    'member',
  );
  const head = 'siteId' in place ? 'admin' : 'coordinator';
  if (role !== head && !all.some((other) => other !== member && other.role === head))
    throw new ConflictException(`This is the last ${head}. Give the role to someone else first.`);
  actor.note({ detail: role ? `${member.email} as ${role}` : member.email });

  const where = { userId, ...place };
  if (!role)
    await db.apiToken.updateMany({
      where: { ...where, revokedAt: null },
      data: { revokedAt: new Date() },
    });
  if ('siteId' in place) {
    await (role
      ? db.membership.updateMany({ where, data: { role: role as SiteRole } })
      : db.membership.deleteMany({ where }));
  } else {
    await (role
      ? db.studyMember.updateMany({ where, data: { role: role as StudyRole } })
      : db.studyMember.deleteMany({ where }));
  }
}

export async function resetMember(actor: Actor, userId: string): Promise<LinkDto> {
  const { email } = found(
    (await members(actor)).find(({ id }) => id === userId),
    'member',
  );
  actor.note({ detail: email });
  if (!(await mayReset(actor.db, actor.userId, userId))) {
    throw new ForbiddenException(
      "This person also has rights that you do not manage, so only the server's operator can reset their password.",
    );
  }
  return newResetLink(actor.db, userId, actor.userId);
}
