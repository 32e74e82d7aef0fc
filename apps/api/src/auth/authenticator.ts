import { Injectable, UnauthorizedException } from '@nestjs/common';
import { BACKGROUND_HEADER } from '@rima/contracts';
import { Database } from '@rima/database';
import type { Request } from 'express';
import type { Principal } from '../access/principal.js';
import { LoginService } from './login.service.js';
import { AGENT_TOKEN_PREFIX, hashOf, minutesFromNow } from './secrets.js';

const place = { select: { id: true, name: true } } as const;
const inOrder = { orderBy: { createdAt: 'asc' } } as const;

@Injectable()
export class Authenticator {
  constructor(
    private readonly database: Database,
    private readonly logins: LoginService,
  ) {}

  async require(request: Request): Promise<Principal> {
    const secret = /^Bearer +(\S+)/i.exec(request.headers.authorization ?? '')?.[1];
    // A proxy in front may add a bearer token of its own to a signed-in browser's requests.
    const userId = await this.logins.userOf(
      request.headers.cookie,
      !request.get(BACKGROUND_HEADER),
    );
    if (userId && !secret?.startsWith('rima_')) return this.person(userId);
    if (secret?.startsWith(AGENT_TOKEN_PREFIX)) return this.agent(secret);
    if (secret) return this.token(secret);
    throw new UnauthorizedException('Sign in first.');
  }

  private async person(id: string): Promise<Principal> {
    const { memberships, studies, name, email, operator } =
      await this.database.user.findUniqueOrThrow({
        where: { id },
        include: {
          memberships: { ...inOrder, include: { site: place } },
          studies: { ...inOrder, include: { study: place } },
        },
      });
    return {
      user: { id, name, email, operator },
      sites: memberships.map(({ site, role }) => ({ ...site, role })),
      studies: studies.map(({ study, role }) => ({ ...study, role })),
      tokenId: null,
    };
  }

  private async agent(secret: string): Promise<Principal> {
    const agent = await this.database.agent.findUnique({
      where: { secretHash: hashOf(secret), revokedAt: null },
      include: { site: place },
    });
    if (!agent)
      throw new UnauthorizedException(
        "This agent's token has been revoked. Ask an admin for a new code, under Agents on the server, and pair again. Takes are kept here until then.",
      );
    const { id, name, site } = agent;
    const user = { id, name, email: '', operator: false };
    return { user, sites: [{ ...site, role: 'reader' }], studies: [], tokenId: id, isAgent: true };
  }

  /** A token never has more rights than its maker has now. */
  private async token(secret: string): Promise<Principal> {
    const { apiToken } = this.database;
    const token = await apiToken.findUnique({
      where: { secretHash: hashOf(secret), revokedAt: null },
    });
    if (!token)
      throw new UnauthorizedException(
        'This token is wrong or revoked. Make a new one under Account.',
      );
    if (!token.lastUsedAt || token.lastUsedAt < minutesFromNow(-1))
      await apiToken.update({ where: { id: token.id }, data: { lastUsedAt: new Date() } });
    const { user, sites, studies } = await this.person(token.userId);
    return {
      user: { ...user, operator: false },
      sites: sites
        .filter(({ id }) => id === token.siteId)
        .map((site) => ({
          ...site,
          role: [site.role, token.role].includes('reader') ? 'reader' : 'clinician',
        })),
      studies: studies
        .filter(({ id, role }) => id === token.studyId && role !== 'rater')
        .map((study) => ({ ...study, role: 'analyst' })),
      tokenId: token.id,
    };
  }
}
