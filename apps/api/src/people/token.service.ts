import { ForbiddenException } from '@nestjs/common';
import type { MadeToken, SiteRole, TokenDto } from '@rima/contracts';
import type { Prisma } from '@rima/database';
import type { Actor } from '../access/actor.js';
import { newSecret } from '../auth/secrets.js';
import { found } from '../http/found.js';

export async function listTokens(
  { db, principal }: Actor,
  where: Prisma.ApiTokenWhereInput,
): Promise<TokenDto[]> {
  const tokens = await db.apiToken.findMany({
    where: { ...where, revokedAt: null },
    include: { user: true },
    orderBy: { createdAt: 'desc' },
  });
  const places = [...principal.sites, ...principal.studies];
  return tokens.map(({ id, name, role, user, siteId, studyId, createdAt, lastUsedAt }) => ({
    id,
    name,
    role: role as SiteRole,
    owner: user.name,
    place: places.find((place) => place.id === (siteId ?? studyId))?.name ?? '',
    createdAt: createdAt.toISOString(),
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  }));
}

export async function makeToken(
  actor: Actor,
  name: string,
  role: 'clinician' | 'reader' | 'analyst',
): Promise<MadeToken> {
  if (role === 'clinician' && actor.role === 'reader')
    throw new ForbiddenException('A reader can make only tokens that read.');
  const { secret, secretHash } = newSecret('rima_');
  const { id } = await actor.db.apiToken.create({
    data: { ...actor.where, userId: actor.userId, name, role, secretHash },
  });
  actor.note({ subjectId: id, detail: `${name} as ${role}` });
  return { id, secret };
}

export async function revokeToken(
  actor: Actor,
  id: string,
  within: Prisma.ApiTokenWhereInput,
): Promise<void> {
  const [token] = await actor.db.apiToken.updateManyAndReturn({
    where: { ...within, id, revokedAt: null },
    data: { revokedAt: new Date() },
  });
  const { name, siteId, studyId } = found(token, 'token');
  actor.note({ detail: name, alsoIn: [siteId ?? studyId!] });
}
