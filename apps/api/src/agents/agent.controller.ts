import { Body, Controller, Get, Post } from '@nestjs/common';
import * as api from '@rima/contracts';
import { Database } from '@rima/database';
import { CurrentActor, type Actor } from '../access/actor.js';
import { AGENTS, Public, Requires } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { noteContact, pair } from './pairing.service.js';
import { addForRoom, findForRoom } from './room-patients.js';
import { TakeService } from './take.service.js';

/** With the upload of parts, this is all that an agent's token opens. */
@Controller('agent')
export class AgentController {
  constructor(
    private readonly database: Database,
    private readonly takes: TakeService,
  ) {}

  @Post('pair')
  @Public()
  @Answers(200, "Swap an admin's one-time code for an agent's token", api.pairingSchema)
  pair(@Body({ schema: api.pairingRequestSchema }) body: api.PairingRequest): Promise<api.Pairing> {
    return pair(this.database, body.code);
  }

  @Post('heartbeat')
  @Requires(AGENTS, 'agent.report')
  @Answers(204, 'Report the backlog')
  heartbeat(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.backlogSchema }) body: api.Backlog,
  ): Promise<void> {
    return noteContact(actor, body);
  }

  @Post('patients/search')
  @Requires(AGENTS, 'patient.search')
  @Answers(200, 'Find patients, the best 20', api.agentPatientsSchema)
  async search(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.agentSearchSchema }) body: { query: string },
  ): Promise<api.List<api.AgentPatient>> {
    return { items: await findForRoom(actor, body.query) };
  }

  @Post('patients')
  @Requires(AGENTS, 'patient.create')
  @Answers(200, 'Add a patient, unless the site surely has them', api.agentPatientSchema)
  add(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.newPatientSchema }) body: api.NewPatient,
  ): Promise<api.AgentPatient> {
    return addForRoom(actor, body);
  }

  @Post('takes')
  @Requires(AGENTS, 'take.announce')
  @Answers(200, 'Announce a take; then upload each asset', api.filedTakeSchema)
  announce(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.newTakeSchema }) body: api.NewTake,
  ): Promise<api.FiledTake> {
    return this.takes.announce(actor, body);
  }

  @Get('takes/:id')
  @Requires(AGENTS, 'take.read')
  @Answers(200, 'What has become of a take', api.filedTakeSchema)
  take(@CurrentActor() actor: Actor, @Id() id: string): Promise<api.FiledTake> {
    return this.takes.get(actor, id);
  }
}
