import { Body, Controller, Delete, Get, Post } from '@nestjs/common';
import * as api from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { Requires, SITE_ADMINS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { addAgent, listAgents, revokeAgent } from './pairing.service.js';

@Controller('site/agents')
export class SiteAgentController {
  @Get()
  @Requires(SITE_ADMINS, 'agent.list')
  @Answers(200, "The site's agents, with last contact and backlog", api.agentListSchema)
  async list(@CurrentActor() actor: Actor): Promise<api.List<api.AgentDto>> {
    return { items: await listAgents(actor) };
  }

  @Post()
  @Requires(SITE_ADMINS, 'agent.create')
  @Answers(201, 'Make the code by which an agent pairs', api.pairingCodeSchema)
  add(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.newAgentSchema }) body: api.NewAgent,
  ): Promise<api.PairingCode> {
    return addAgent(actor, body.name);
  }

  @Delete(':id')
  @Requires(SITE_ADMINS, 'agent.revoke')
  @Answers(204, "Revoke an agent's token or code")
  revoke(@CurrentActor() actor: Actor, @Id() id: string): Promise<void> {
    return revokeAgent(actor, id);
  }
}
