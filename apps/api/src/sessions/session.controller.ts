import { Body, Controller, Delete, Get, Patch, Post } from '@nestjs/common';
import * as api from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { CLINICIANS, Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id, SeenVersion } from '../http/input.js';
import { Answers } from '../http/route.js';
import {
  changeSession,
  createSession,
  deleteSession,
  getSession,
  listSessions,
} from './session.service.js';

@Controller()
export class SessionController {
  @Post('patients/:id/sessions')
  @Requires(CLINICIANS, 'session.create')
  @Answers(201, 'Add a session (a visit)', api.sessionSchema)
  create(
    @CurrentActor() actor: Actor,
    @Id() patientId: string,
    @Body({ schema: api.newSessionSchema }) body: api.NewSession,
  ): Promise<api.SessionDto> {
    return createSession(actor, patientId, body);
  }

  @Get('patients/:id/sessions')
  @Requires(SITE_MEMBERS, 'session.list')
  @Answers(200, "A patient's sessions, the latest first", api.sessionListSchema)
  async list(@CurrentActor() actor: Actor, @Id() patientId: string): Promise<api.SessionList> {
    return { items: await listSessions(actor, patientId) };
  }

  @Get('sessions/:id')
  @Requires(SITE_MEMBERS, 'session.read')
  @Answers(200, 'A session', api.sessionSchema)
  get(@CurrentActor() actor: Actor, @Id() id: string): Promise<api.SessionDto> {
    return getSession(actor, id);
  }

  @Patch('sessions/:id')
  @Requires(CLINICIANS, 'session.change')
  @Answers(200, "Change a session's date, notes, diagnoses or ratings", api.sessionSchema)
  change(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: api.sessionChangeSchema }) body: api.SessionChange,
  ): Promise<api.SessionDto> {
    return changeSession(actor, id, body);
  }

  @Delete('sessions/:id')
  @Requires(CLINICIANS, 'session.delete')
  @Answers(204, 'Delete a session that has no recordings')
  delete(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @SeenVersion() { version }: api.Versioned,
  ): Promise<void> {
    return deleteSession(actor, id, version);
  }
}
