import { BadRequestException, Injectable, NotFoundException } from '@nestjs/common';
import type { LinkDto, PasswordChange, PasswordReset } from '@rima/contracts';
import { Database, SERVER_TRAIL, type Transaction } from '@rima/database';
import { auditAs } from '../audit/append.js';
import { countAttempt, forgetAttempts } from './attempts.js';
import { hashPassword, verifyPassword } from './passwords.js';
import { hashOf, minutesFromNow, newSecret } from './secrets.js';

const RESET_MINUTES = 24 * 60;

const credential = (userId: string): { providerId: string; accountId: string } => ({
  providerId: 'credential',
  accountId: userId,
});

/** Ends all the user's sign-ins. */
export async function setPassword(db: Transaction, userId: string, plain: string): Promise<void> {
  const password = await hashPassword(plain);
  await db.account.upsert({
    where: { providerId_accountId: credential(userId) },
    create: { ...credential(userId), userId, password },
    update: { password },
  });
  await db.login.deleteMany({ where: { userId } });
  await db.passwordReset.deleteMany({ where: { userId } });
  await forgetAttempts(db, (await db.user.findUniqueOrThrow({ where: { id: userId } })).email);
}

/** The secret follows a #, which browsers do not send, so it reaches no log. */
export async function newResetLink(
  db: Transaction,
  userId: string,
  adminId: string | null = null,
): Promise<LinkDto> {
  const { secret, secretHash } = newSecret();
  const data = { secretHash, adminId, expiresAt: minutesFromNow(RESET_MINUTES) };
  await db.passwordReset.upsert({ where: { userId }, create: { userId, ...data }, update: data });
  return { path: `/reset#${secret}`, expiresAt: data.expiresAt.toISOString() };
}

/** Whether the admin manages every site and study that the person belongs to. */
export async function mayReset(db: Transaction, adminId: string, userId: string): Promise<boolean> {
  const [answer] = await db.$queryRaw<{ may: boolean }[]>`
    SELECT may_reset(${adminId}::uuid, ${userId}::uuid) AS may`;
  return answer!.may;
}

/** The server's audit shows it, and that of each site and study that the account opens. */
async function auditReset(db: Transaction, userId: string): Promise<void> {
  const sites = await db.membership.findMany({ where: { userId } });
  const studies = await db.studyMember.findMany({ where: { userId } });
  const trails = [SERVER_TRAIL, ...sites.map((m) => m.siteId), ...studies.map((m) => m.studyId)];
  for (const trail of trails.sort()) await auditAs(db, userId, { action: 'password.reset' }, trail);
}

@Injectable()
export class PasswordService {
  constructor(private readonly database: Database) {}

  /** Resolves to the user's id. */
  reset({ secret, password }: PasswordReset): Promise<string> {
    return this.database.$transaction(async (db) => {
      const where = { secretHash: hashOf(secret), expiresAt: { gt: new Date() } };
      const reset = await db.passwordReset.findUnique({ where });
      // Since the link was made, its maker may have lost rights, or the person gained some.
      const holds = reset && (!reset.adminId || (await mayReset(db, reset.adminId, reset.userId)));
      if (!holds || (await db.passwordReset.deleteMany({ where })).count === 0)
        throw new NotFoundException(
          'This link is wrong, used or too old. Ask your admin for a new one.',
        );
      // Single sign-on goes too: else two people could hold the account, and neither notice.
      await db.account.deleteMany({ where: { userId: reset.userId } });
      await setPassword(db, reset.userId, password);
      await auditReset(db, reset.userId);
      return reset.userId;
    });
  }

  async change(
    { id, email }: { id: string; email: string },
    { current, password }: PasswordChange,
  ): Promise<void> {
    await countAttempt(this.database, email);
    const account = await this.database.account.findUnique({
      where: { providerId_accountId: credential(id) },
    });
    if (!account?.password)
      throw new BadRequestException('You sign in by single sign-on, and have no password.');
    if (!(await verifyPassword({ hash: account.password, password: current })))
      throw new BadRequestException('The current password is wrong.');
    await this.database.$transaction((db) => setPassword(db, id, password));
  }
}
