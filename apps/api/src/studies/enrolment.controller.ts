import { Body, Controller, Get, Patch, Post } from '@nestjs/common';
import * as api from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { CLINICIANS, Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { changeEnrolment, enrol, listEnrolments } from './enrolment.service.js';
import { dueVisits } from './schedule.js';
import { listProtocols } from './study.dto.js';

/** A site's side of a study. */
@Controller()
export class EnrolmentController {
  @Get('site/studies')
  @Requires(SITE_MEMBERS, 'study.list')
  @Answers(200, 'The studies that the site takes part in', api.protocolListSchema)
  async protocols(@CurrentActor() actor: Actor): Promise<api.List<api.Protocol>> {
    return { items: await listProtocols(actor) };
  }

  @Get('site/visits')
  @Requires(SITE_MEMBERS, 'visit.list')
  @Answers(
    200,
    'Up to 200 visits that are due within two weeks, or were missed in the last month',
    api.dueVisitListSchema,
  )
  async due(@CurrentActor() actor: Actor): Promise<api.List<api.DueVisit>> {
    return { items: await dueVisits(actor) };
  }

  @Get('patients/:id/enrolments')
  @Requires(SITE_MEMBERS, 'enrolment.list')
  @Answers(200, "A patient's enrolments, with their visits", api.enrolmentListSchema)
  async list(
    @CurrentActor() actor: Actor,
    @Id() patientId: string,
  ): Promise<api.List<api.EnrolmentDto>> {
    return { items: await listEnrolments(actor, patientId) };
  }

  @Post('patients/:id/enrolments')
  @Requires(CLINICIANS, 'enrolment.create')
  @Answers(201, 'Enrol a patient who has consented, under a new pseudonym', api.enrolmentSchema)
  enrol(
    @CurrentActor() actor: Actor,
    @Id() patientId: string,
    @Body({ schema: api.newEnrolmentSchema }) body: api.NewEnrolment,
  ): Promise<api.EnrolmentDto> {
    return enrol(actor, patientId, body);
  }

  @Patch('enrolments/:id')
  @Requires(CLINICIANS, 'enrolment.change')
  @Answers(
    200,
    'Correct an enrolment, choose its visits, or record a withdrawal',
    api.enrolmentSchema,
  )
  change(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: api.enrolmentChangeSchema }) body: api.EnrolmentChange,
  ): Promise<api.EnrolmentDto> {
    return changeEnrolment(actor, id, body);
  }
}
