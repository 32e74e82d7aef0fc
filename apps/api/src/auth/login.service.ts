import { Inject, Injectable, UnauthorizedException } from '@nestjs/common';
import type { SignIn } from '@rima/contracts';
import { Database } from '@rima/database';
import type { RunSettings } from '@rima/settings';
import { prismaAdapter } from 'better-auth/adapters/prisma';
import { createAuthEndpoint } from 'better-auth/api';
import { setSessionCookie } from 'better-auth/cookies';
import { betterAuth } from 'better-auth/minimal';
import { z } from 'zod';
import { auditAs } from '../audit/append.js';
import { SETTINGS } from '../tokens.js';
import { countAttempt, forgetAttempts } from './attempts.js';
import { hashPassword, verifyPassword } from './passwords.js';
import { minutesFromNow } from './secrets.js';

const LOGIN_SECONDS = 12 * 3600;
/** Activity is written down no more often than this. */
const ACTIVITY_MINUTES = 0.25;

const startLogin = createAuthEndpoint(
  '/start-login',
  { method: 'POST', body: z.object({ userId: z.string() }) },
  async (call) => {
    const { internalAdapter } = call.context;
    const user = (await internalAdapter.findUserById(call.body.userId))!;
    await setSessionCookie(call, { user, session: await internalAdapter.createSession(user.id) });
    return call.json({});
  },
);

/** Better Auth keeps the logins. None of its own routes is served. Methods resolve to the cookies to set. */
@Injectable()
export class LoginService {
  private readonly auth;

  constructor(
    private readonly database: Database,
    @Inject(SETTINGS) private readonly settings: RunSettings,
  ) {
    this.auth = betterAuth({
      baseURL: settings.publicUrl ?? 'http://localhost',
      secret: settings.secret,
      database: prismaAdapter(database, { provider: 'postgresql' }),
      session: { modelName: 'login', expiresIn: LOGIN_SECONDS, disableSessionRefresh: true },
      emailAndPassword: {
        enabled: true,
        disableSignUp: true,
        password: { hash: hashPassword, verify: verifyPassword },
      },
      plugins: [{ id: 'rima', endpoints: { startLogin } }],
      advanced: {
        cookiePrefix: 'rima',
        useSecureCookies: settings.publicUrl?.startsWith('https:') ?? false,
        database: { generateId: 'uuid' },
      },
      telemetry: { enabled: false },
      // It logs the address of each failed attempt.
      logger: { disabled: true },
    }).api;
  }

  async signIn({ email, password }: SignIn): Promise<string[]> {
    await countAttempt(this.database, email);
    const answer = await this.auth.signInEmail({ body: { email, password }, asResponse: true });
    if (answer.status >= 500) throw new Error(`Signing in failed: ${await answer.text()}`);
    const user = await this.database.user.findUnique({ where: { email } });
    await this.database.$transaction(async (db) => {
      if (answer.ok) await forgetAttempts(db, email);
      await auditAs(db, user?.id, { action: 'user.sign-in', refused: !answer.ok });
    });
    if (!answer.ok) throw new UnauthorizedException('The email address or the password is wrong.');
    return answer.headers.getSetCookie();
  }

  /** For a user who has shown who they are in another way. */
  async signInAs(userId: string, way: string): Promise<string[]> {
    await this.database.$transaction((db) =>
      auditAs(db, userId, { action: 'user.sign-in', detail: way }),
    );
    const answer = await this.auth.startLogin({ body: { userId }, asResponse: true });
    if (!answer.ok) throw new Error(`Signing in failed: ${await answer.text()}`);
    return answer.headers.getSetCookie();
  }

  async signOut(cookie = ''): Promise<string[]> {
    const answer = await this.auth.signOut({ headers: new Headers({ cookie }), asResponse: true });
    return answer.headers.getSetCookie();
  }

  /** Ends a login that has been idle too long. */
  async userOf(cookie: string | undefined, isActivity = true): Promise<string | undefined> {
    const login = cookie
      ? (await this.auth.getSession({ headers: new Headers({ cookie }) }))?.session
      : null;
    if (!login) return undefined;
    const where = { id: login.id };
    if (login.updatedAt < minutesFromNow(-this.settings.idleMinutes)) {
      await this.database.login.deleteMany({ where });
      return undefined;
    }
    if (isActivity && login.updatedAt < minutesFromNow(-ACTIVITY_MINUTES))
      await this.database.login.updateMany({ where, data: { updatedAt: new Date() } });
    return login.userId;
  }
}
