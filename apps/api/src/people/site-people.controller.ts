import { Body, Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import * as api from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { inPerson, Requires, SITE_ADMINS, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { invite, listPeople, resetMember, setRole, withdrawInvitation } from './people.service.js';
import { makeToken, revokeToken } from './token.service.js';

@Controller('site')
export class SitePeopleController {
  @Get('people')
  @Requires(SITE_ADMINS, 'people.list')
  @Answers(200, "The site's members, invitations and tokens", api.peopleSchema)
  list(@CurrentActor() actor: Actor): Promise<api.People> {
    return listPeople(actor);
  }

  @Post('invitations')
  @Requires(SITE_ADMINS, 'invitation.create')
  @Answers(201, 'Make a link by which a person joins the site', api.linkSchema)
  invite(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.siteInvitationSchema }) body: api.NewInvitation,
  ): Promise<api.LinkDto> {
    return invite(actor, body);
  }

  @Delete('invitations/:id')
  @Requires(SITE_ADMINS, 'invitation.withdraw')
  @Answers(204, 'Withdraw an invitation')
  withdraw(@CurrentActor() actor: Actor, @Id() id: string): Promise<void> {
    return withdrawInvitation(actor, id);
  }

  @Patch('members/:id')
  @Requires(SITE_ADMINS, 'member.change')
  @Answers(204, "Change a member's role")
  change(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: api.siteRoleSchema }) body: { role: api.SiteRole },
  ): Promise<void> {
    return setRole(actor, id, body.role);
  }

  @Delete('members/:id')
  @Requires(SITE_ADMINS, 'member.remove')
  @Answers(204, 'Remove a member, and revoke their tokens')
  remove(@CurrentActor() actor: Actor, @Id() id: string): Promise<void> {
    return setRole(actor, id, null);
  }

  @Post('members/:id/password-reset')
  @Requires(SITE_ADMINS, 'password.link')
  @Answers(201, 'Make a link by which a member sets a new password', api.linkSchema)
  reset(@CurrentActor() actor: Actor, @Id() id: string): Promise<api.LinkDto> {
    return resetMember(actor, id);
  }

  @Post('tokens')
  @Requires(inPerson(SITE_MEMBERS), 'token.create')
  @Answers(201, 'Make a token for a script', api.madeTokenSchema)
  token(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.newSiteTokenSchema }) body: api.NewToken,
  ): Promise<api.MadeToken> {
    return makeToken(actor, body.name, body.role);
  }

  @Delete('tokens/:id')
  @Requires(SITE_ADMINS, 'token.revoke')
  @Answers(204, "Revoke any of the site's tokens")
  revoke(@CurrentActor() actor: Actor, @Id() id: string): Promise<void> {
    return revokeToken(actor, id, actor.where);
  }
}
