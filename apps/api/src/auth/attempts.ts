import { HttpException, HttpStatus } from '@nestjs/common';
import type { Transaction } from '@rima/database';
import { hashOf, minutesFromNow } from './secrets.js';

const MOST_ATTEMPTS = 5;
const WINDOW_MINUTES = 15;

/** Counted before the password is checked, so that guesses sent together count too. Unknown addresses count alike. */
export async function countAttempt(db: Transaction, email: string): Promise<void> {
  await db.signInAttempt.deleteMany({ where: { since: { lt: minutesFromNow(-WINDOW_MINUTES) } } });
  const emailHash = hashOf(email);
  const { count, since } = await db.signInAttempt.upsert({
    where: { emailHash },
    create: { emailHash, count: 1, since: new Date() },
    update: { count: { increment: 1 } },
  });
  if (count <= MOST_ATTEMPTS) return;
  const minutes = Math.max(1, Math.ceil(WINDOW_MINUTES - (Date.now() - since.getTime()) / 60_000));
  throw new HttpException(
    `Too many wrong passwords. Try again in ${minutes} min, or ask an admin to reset yours.`,
    HttpStatus.TOO_MANY_REQUESTS,
  );
}

export async function forgetAttempts(db: Transaction, email: string): Promise<void> {
  await db.signInAttempt.deleteMany({ where: { emailHash: hashOf(email) } });
}
