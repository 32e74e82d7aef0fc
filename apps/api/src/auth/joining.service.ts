import {
  BadRequestException,
  ForbiddenException,
  Injectable,
  NotFoundException,
} from '@nestjs/common';
import type { Acceptance, OpenedInvitation, SiteRole, StudyRole } from '@rima/contracts';
import { Database, type Prisma, type Transaction } from '@rima/database';
import { auditAs } from '../audit/append.js';
import { setPassword } from './password.service.js';
import { hashOf } from './secrets.js';

const include = { site: true, study: true } as const;
type Invitation = Prisma.InvitationGetPayload<{ include: typeof include }>;

/** Who follows an invitation: someone who is signed in, or a new account with its way to sign in. */
export interface Joiner {
  readonly userId?: string;
  readonly name?: string;
  equip(db: Transaction, userId: string): Promise<unknown>;
}

const gone = (): Error =>
  new NotFoundException('This invitation is wrong, used, withdrawn or too old. Ask for a new one.');

async function invitationOf(db: Transaction, secretHash: string): Promise<Invitation> {
  const invitation = await db.invitation.findUnique({
    where: { secretHash, expiresAt: { gt: new Date() } },
    include,
  });
  if (!invitation) throw gone();
  return invitation;
}

async function accountFor(db: Transaction, email: string, joiner: Joiner): Promise<string> {
  const known = await db.user.findUnique({ where: { email } });
  if (known?.id === joiner.userId && known) return known.id;
  if (known) throw new ForbiddenException(`Sign in as ${email} first, and open the link again.`);
  if (!joiner.name) throw new BadRequestException('name: is needed for a new account.');
  const { id } = await db.user.create({ data: { name: joiner.name, email } });
  await joiner.equip(db, id);
  return id;
}

@Injectable()
export class JoiningService {
  constructor(private readonly database: Database) {}

  async describe(secret: string): Promise<OpenedInvitation> {
    const { email, role, site, study } = await invitationOf(this.database, hashOf(secret));
    const hasAccount = (await this.database.user.count({ where: { email } })) > 0;
    return { email, role: role as SiteRole, place: (site ?? study)!.name, hasAccount };
  }

  acceptWithPassword({ secret, name, password }: Acceptance, userId?: string): Promise<string> {
    const equip = (db: Transaction, id: string): Promise<void> => {
      if (!password) throw new BadRequestException('password: is needed for a new account.');
      return setPassword(db, id, password);
    };
    return this.accept(hashOf(secret), { userId, name, equip });
  }

  /** Resolves to the user's id. */
  accept(secretHash: string, joiner: Joiner): Promise<string> {
    return this.database.$transaction(async (db) => {
      const { id, email, role, siteId, studyId } = await invitationOf(db, secretHash);
      if ((await db.invitation.deleteMany({ where: { id } })).count === 0) throw gone();
      const userId = await accountFor(db, email, joiner);
      const { role: held } = siteId
        ? await db.membership.upsert({
            where: { userId_siteId: { userId, siteId } },
            create: { userId, siteId, role: role as SiteRole },
            // So the operator can give a site a new admin. No invitation takes a right away.
            update: role === 'admin' ? { role } : {},
          })
        : await db.studyMember.upsert({
            where: { userId_studyId: { userId, studyId: studyId! } },
            create: { userId, studyId: studyId!, role: role as StudyRole },
            update: {},
          });
      await auditAs(
        db,
        userId,
        { action: 'invitation.accept', subjectId: id, detail: held },
        siteId ?? studyId!,
      );
      return userId;
    });
  }
}
