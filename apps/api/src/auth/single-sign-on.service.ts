import {
  ForbiddenException,
  Inject,
  Injectable,
  NotFoundException,
  ServiceUnavailableException,
} from '@nestjs/common';
import { Database, type Transaction } from '@rima/database';
import type { RunSettings } from '@rima/settings';
import * as oidc from 'openid-client';
import { auditAs } from '../audit/append.js';
import { SETTINGS } from '../tokens.js';
import { JoiningService } from './joining.service.js';
import { hashOf, minutesFromNow } from './secrets.js';

export const CALLBACK_PATH = '/api/v1/auth/sso/callback';
export const FLOW_MINUTES = 10;

interface Flow {
  readonly verifier: string;
  readonly nonce: string;
  readonly invitationHash?: string;
  /** Of a signed-in user who connects their account. */
  readonly userId?: string;
}

/**
 * OpenID Connect's code flow, with PKCE. An identity is tied to an account by an invitation, or by
 * its signed-in owner; never by its email address, which providers do not all check.
 */
@Injectable()
export class SingleSignOnService {
  private discovered?: oidc.Configuration;

  constructor(
    private readonly database: Database,
    private readonly joining: JoiningService,
    @Inject(SETTINGS) private readonly settings: RunSettings,
  ) {}

  /** `state` goes into a cookie, which ties the answer to this browser. */
  async start(invitation?: string, userId?: string): Promise<{ url: string; state: string }> {
    const provider = await this.provider();
    const [state, nonce, verifier] = [
      oidc.randomState(),
      oidc.randomNonce(),
      oidc.randomPKCECodeVerifier(),
    ];
    const flow: Flow = {
      verifier,
      nonce,
      ...(invitation ? { invitationHash: hashOf(invitation) } : { userId }),
    };
    await this.database.verification.deleteMany({ where: { expiresAt: { lt: new Date() } } });
    await this.database.verification.create({
      data: {
        identifier: hashOf(state),
        value: JSON.stringify(flow),
        expiresAt: minutesFromNow(FLOW_MINUTES),
      },
    });
    const url = oidc.buildAuthorizationUrl(provider, {
      redirect_uri: this.settings.publicUrl + CALLBACK_PATH,
      scope: 'openid profile',
      code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
      state,
      nonce,
    });
    return { url: url.href, state };
  }

  /** Resolves to the user's id. `present` is who is signed in now. */
  async finish(callback: string, state: string, present?: string): Promise<string> {
    const provider = await this.provider();
    const where = { identifier: hashOf(state), expiresAt: { gt: new Date() } };
    const stored = await this.database.verification.findFirst({ where });
    await this.database.verification.deleteMany({ where });
    if (!stored) throw new Error('The sign-in was not started here, or took too long');
    const flow = JSON.parse(stored.value) as Flow;
    if (flow.userId && flow.userId !== present)
      throw new Error('The sign-in that wanted to connect an identity has ended');
    const tokens = await oidc.authorizationCodeGrant(
      provider,
      new URL(callback, this.settings.publicUrl),
      {
        pkceCodeVerifier: flow.verifier,
        expectedNonce: flow.nonce,
        expectedState: state,
      },
    );
    const claims = tokens.claims()!;
    const identity = { providerId: claims.iss, accountId: claims.sub };
    const known = await this.database.account.findUnique({
      where: { providerId_accountId: identity },
    });
    const equip = async (db: Transaction, userId: string): Promise<void> => {
      if (known) throw new ForbiddenException('This identity belongs to another account.');
      await db.account.create({ data: { ...identity, userId } });
    };
    if (flow.invitationHash) {
      const profile = claims.name
        ? claims
        : await oidc.fetchUserInfo(provider, tokens.access_token, claims.sub);
      const name = String(profile.name ?? profile.preferred_username ?? claims.sub).slice(0, 200);
      return this.joining.accept(flow.invitationHash, { userId: known?.userId, name, equip });
    }
    if (known && (flow.userId ?? known.userId) === known.userId) return known.userId;
    if (!flow.userId) throw new ForbiddenException('No account has this identity.');
    await this.database.$transaction(async (db) => {
      await equip(db, flow.userId!);
      await auditAs(db, flow.userId, { action: 'user.connect', detail: claims.iss });
    });
    return flow.userId;
  }

  private async provider(): Promise<oidc.Configuration> {
    if (!this.settings.oidc) throw new NotFoundException('This server has no single sign-on.');
    const { issuer, clientId, clientSecret } = this.settings.oidc;
    // The settings allow plain HTTP on loopback only.
    const execute = issuer.startsWith('http:') ? [oidc.allowInsecureRequests] : [];
    return (this.discovered ??= await oidc
      .discovery(new URL(issuer), clientId, undefined, oidc.ClientSecretBasic(clientSecret), {
        execute,
      })
      .catch((error: Error) => {
        throw new ServiceUnavailableException(
          `The identity provider does not answer as it should: ${error.message}.`,
        );
      }));
  }
}
