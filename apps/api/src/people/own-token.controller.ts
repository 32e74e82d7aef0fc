import { Controller, Delete, Get } from '@nestjs/common';
import { tokenListSchema, type List, type TokenDto } from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { ANY_PERSON, Requires } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { listTokens, revokeToken } from './token.service.js';

@Controller('me/tokens')
export class OwnTokenController {
  @Get()
  @Requires(ANY_PERSON, 'token.list')
  @Answers(200, 'Your tokens', tokenListSchema)
  async list(@CurrentActor() actor: Actor): Promise<List<TokenDto>> {
    return { items: await listTokens(actor, { userId: actor.userId }) };
  }

  @Delete(':id')
  @Requires(ANY_PERSON, 'token.revoke')
  @Answers(204, 'Revoke one of your tokens')
  revoke(@CurrentActor() actor: Actor, @Id() id: string): Promise<void> {
    return revokeToken(actor, id, { userId: actor.userId });
  }
}
