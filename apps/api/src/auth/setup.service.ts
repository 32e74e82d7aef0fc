import { ConflictException, ForbiddenException, Injectable } from '@nestjs/common';
import type { Setup } from '@rima/contracts';
import { Database } from '@rima/database';
import { setPassword } from './password.service.js';
import { hashOf } from './secrets.js';

@Injectable()
export class SetupService {
  constructor(private readonly database: Database) {}

  async isNeeded(): Promise<boolean> {
    return (await this.database.user.count({ take: 1 })) === 0;
  }

  async createFirstAccount(
    { siteName, name, email, password, code = '' }: Setup,
    rightCode?: string,
  ): Promise<void> {
    if (rightCode && hashOf(code) !== hashOf(rightCode))
      throw new ForbiddenException("That is not the server's set-up code, RIMA_SETUP_CODE.");
    await this.database.$transaction(async (db) => {
      await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('rima.setup'))`;
      if (await db.user.count({ take: 1 })) {
        throw new ConflictException('The first account exists already. Sign in instead.');
      }
      const memberships = {
        create: { role: 'admin' as const, site: { create: { name: siteName } } },
      };
      const { id } = await db.user.create({ data: { name, email, operator: true, memberships } });
      await setPassword(db, id, password);
    });
  }
}
