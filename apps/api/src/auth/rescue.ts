import { InputError, type LinkDto } from '@rima/contracts';
import { Database } from '@rima/database';
import { auditAs } from '../audit/append.js';
import { newResetLink } from './password.service.js';

/** A reset link for whoever runs the server, when nobody who could make one can sign in. */
export async function rescueLink(databaseUrl: string, email: string): Promise<LinkDto> {
  const database = new Database(databaseUrl);
  try {
    return await database.$transaction(async (db) => {
      const user = await db.user.findUnique({ where: { email: email.toLowerCase() } });
      if (!user) throw new InputError(`No account has the address ${email}.`);
      await auditAs(db, undefined, {
        action: 'password.link',
        subjectId: user.id,
        detail: `${user.email}, on the server`,
      });
      return newResetLink(db, user.id);
    });
  } finally {
    await database.$disconnect();
  }
}
