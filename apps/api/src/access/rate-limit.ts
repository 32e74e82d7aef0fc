import { HttpException, HttpStatus, Inject, Injectable } from '@nestjs/common';
import type { RunSettings } from '@rima/settings';
import type { Request } from 'express';
import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import { SETTINGS } from '../tokens.js';
import type { Principal } from './principal.js';

/** Each may cost a password hash. A whole hospital can stand behind one address. */
const ANONYMOUS_POSTS_A_MINUTE = 300;

/** Counts in this process's memory, so that it works while Redis is away. */
@Injectable()
export class RateLimit {
  private readonly anonymous = perMinute(ANONYMOUS_POSTS_A_MINUTE);
  private readonly known: RateLimiterMemory;

  constructor(@Inject(SETTINGS) { requestsPerMinute }: RunSettings) {
    this.known = perMinute(requestsPerMinute);
  }

  async countAnonymous(request: Request): Promise<void> {
    if (request.method === 'POST') await count(this.anonymous, request.ip ?? '', request);
  }

  /** A token counts apart from its maker, so that a script cannot lock them out. */
  countKnown(request: Request, { tokenId, user }: Principal): Promise<void> {
    return count(this.known, tokenId ?? user.id, request);
  }
}

function perMinute(points: number): RateLimiterMemory {
  return new RateLimiterMemory({ points, duration: 60 });
}

async function count(limiter: RateLimiterMemory, key: string, { res }: Request): Promise<void> {
  await limiter.consume(key).catch(({ msBeforeNext }: RateLimiterRes) => {
    const seconds = Math.max(1, Math.ceil(msBeforeNext / 1000));
    res?.setHeader('Retry-After', seconds);
    throw new HttpException(
      `Over ${limiter.points} requests in a minute. Try again in ${seconds} s.`,
      HttpStatus.TOO_MANY_REQUESTS,
    );
  });
}
