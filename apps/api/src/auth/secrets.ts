import { createHash, randomBytes } from 'node:crypto';

export const hashOf = (secret: string): string => createHash('sha256').update(secret).digest('hex');

/** No person's token has a dot. */
export const AGENT_TOKEN_PREFIX = 'rima_agent.';

/** For a link or a token. Only the hash is stored. */
export function newSecret(prefix = ''): { secret: string; secretHash: string } {
  const secret = prefix + randomBytes(32).toString('base64url');
  return { secret, secretHash: hashOf(secret) };
}

export const minutesFromNow = (minutes: number): Date => new Date(Date.now() + 60_000 * minutes);
