import { Body, Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import * as api from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { COORDINATORS, inPerson, Requires, STUDY_STAFF } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { invite, listPeople, setRole, withdrawInvitation } from './people.service.js';
import { makeToken, revokeToken } from './token.service.js';

@Controller('studies/:id')
export class StudyPeopleController {
  @Get('people')
  @Requires(COORDINATORS, 'people.list')
  @Answers(200, "The study's members, invitations and tokens", api.peopleSchema)
  list(@CurrentActor() actor: Actor): Promise<api.People> {
    return listPeople(actor);
  }

  @Post('invitations')
  @Requires(COORDINATORS, 'invitation.create')
  @Answers(201, 'Make a link by which a person joins the study', api.linkSchema)
  invite(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.studyInvitationSchema }) body: api.NewInvitation,
  ): Promise<api.LinkDto> {
    return invite(actor, body);
  }

  @Delete('invitations/:invitationId')
  @Requires(COORDINATORS, 'invitation.withdraw')
  @Answers(204, 'Withdraw an invitation')
  withdraw(@CurrentActor() actor: Actor, @Id('invitationId') id: string): Promise<void> {
    return withdrawInvitation(actor, id);
  }

  @Patch('members/:userId')
  @Requires(COORDINATORS, 'member.change')
  @Answers(204, "Change a member's role")
  change(
    @CurrentActor() actor: Actor,
    @Id('userId') id: string,
    @Body({ schema: api.studyRoleSchema }) body: { role: api.StudyRole },
  ): Promise<void> {
    return setRole(actor, id, body.role);
  }

  @Delete('members/:userId')
  @Requires(COORDINATORS, 'member.remove')
  @Answers(204, 'Remove a member, and revoke their tokens')
  remove(@CurrentActor() actor: Actor, @Id('userId') id: string): Promise<void> {
    return setRole(actor, id, null);
  }

  @Post('tokens')
  @Requires(inPerson(STUDY_STAFF), 'token.create')
  @Answers(201, "Make a token with an analyst's rights", api.madeTokenSchema)
  token(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.newStudyTokenSchema }) body: { name: string },
  ): Promise<api.MadeToken> {
    return makeToken(actor, body.name, 'analyst');
  }

  @Delete('tokens/:tokenId')
  @Requires(COORDINATORS, 'token.revoke')
  @Answers(204, "Revoke any of the study's tokens")
  revoke(@CurrentActor() actor: Actor, @Id('tokenId') id: string): Promise<void> {
    return revokeToken(actor, id, actor.where);
  }
}
