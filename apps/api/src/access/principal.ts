import { createParamDecorator } from '@nestjs/common';
import type { Me } from '@rima/contracts';
import type { Request } from 'express';

/** Who is asking. With a token, only its one site or study is listed, under its role. */
export interface Principal extends Pick<Me, 'user' | 'sites' | 'studies'> {
  readonly tokenId: string | null;
  /** An agent is its own user and token. It has the role `agent` in its site, whatever `sites` says. */
  readonly isAgent?: boolean;
}

export type SignedInRequest = Request & { principal?: Principal };

export const CurrentPrincipal = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<SignedInRequest>().principal,
);
