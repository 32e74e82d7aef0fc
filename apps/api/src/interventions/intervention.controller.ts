import { Body, Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import * as api from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { CLINICIANS, Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id, SeenVersion } from '../http/input.js';
import { Answers } from '../http/route.js';
import {
  changeIntervention,
  createIntervention,
  deleteIntervention,
  listInterventions,
} from './intervention.service.js';

@Controller()
export class InterventionController {
  @Get('patients/:id/interventions')
  @Requires(SITE_MEMBERS, 'intervention.list')
  @Answers(200, "A patient's interventions, the latest first", api.interventionListSchema)
  async list(
    @CurrentActor() actor: Actor,
    @Id() patientId: string,
  ): Promise<api.List<api.InterventionDto>> {
    return { items: await listInterventions(actor, patientId) };
  }

  @Post('patients/:id/interventions')
  @Requires(CLINICIANS, 'intervention.create')
  @Answers(201, 'Add surgery, therapy or another intervention', api.interventionSchema)
  create(
    @CurrentActor() actor: Actor,
    @Id() patientId: string,
    @Body({ schema: api.newInterventionSchema }) body: api.NewIntervention,
  ): Promise<api.InterventionDto> {
    return createIntervention(actor, patientId, body);
  }

  @Patch('interventions/:id')
  @Requires(CLINICIANS, 'intervention.change')
  @Answers(200, 'Change an intervention', api.interventionSchema)
  change(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: api.interventionChangeSchema }) body: api.InterventionChange,
  ): Promise<api.InterventionDto> {
    return changeIntervention(actor, id, body);
  }

  @Delete('interventions/:id')
  @Requires(CLINICIANS, 'intervention.delete')
  @Answers(204, 'Delete an intervention')
  delete(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @SeenVersion() { version }: api.Versioned,
  ): Promise<void> {
    return deleteIntervention(actor, id, version);
  }
}
