import {
  ForbiddenException,
  Injectable,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Database } from '@rima/database';
import { lastValueFrom, of, type Observable } from 'rxjs';
import { Authenticator } from '../auth/authenticator.js';
import { Actor, type AfterCommit } from './actor.js';
import { admit } from './admit.js';
import type { SignedInRequest } from './principal.js';
import { RateLimit } from './rate-limit.js';
import { RULE, type Rule } from './rules.js';

/** Every request passes here: who asks, whether they may, the transaction and its audit entry. */
@Injectable()
export class AccessInterceptor implements NestInterceptor {
  constructor(
    private readonly reflector: Reflector,
    private readonly authenticator: Authenticator,
    private readonly database: Database,
    private readonly limit: RateLimit,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const rule = this.reflector.get<Rule | undefined>(RULE, context.getHandler());
    if (!rule) throw new Error('The route does not say who may use it');
    const request = context.switchToHttp().getRequest<SignedInRequest & { actor?: Actor }>();
    if (rule === 'public') return this.limit.countAnonymous(request).then(() => next.handle());
    const principal = (request.principal = await this.authenticator.require(request));
    if (rule === 'signed-in' && principal.isAgent)
      throw new ForbiddenException("An agent's token cannot do this.");
    await this.limit.countKnown(request, principal);
    if (rule === 'signed-in') return next.handle();

    const answer = await Actor.run(this.database, principal, rule.action, async (actor) => {
      const refusal = await admit(actor, request, rule);
      actor.note({ refused: Boolean(refusal) });
      request.actor = actor;
      return refusal ?? (lastValueFrom(next.handle()) as Promise<unknown>);
    }).catch(async (error: unknown) => {
      // A handler's own refusal has undone its transaction, and so needs another for the audit.
      if (error instanceof ForbiddenException)
        await request.actor?.again(rule.action, async (later) => later.note({ refused: true }));
      throw error;
    });
    if (answer instanceof Error) throw answer;
    return of(typeof answer === 'function' ? await (answer as AfterCommit<unknown>)() : answer);
  }
}
