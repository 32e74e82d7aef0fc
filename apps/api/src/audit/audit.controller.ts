import { Controller, Get, Query } from '@nestjs/common';
import {
  auditPageSchema,
  auditQuerySchema,
  type AuditPage,
  type AuditQuery,
} from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { COORDINATORS, OPERATORS, Requires, SITE_ADMINS } from '../access/rules.js';
import { Answers } from '../http/route.js';
import { readAudit } from './audit.service.js';

const Filter = (): ParameterDecorator => Query({ schema: auditQuerySchema });

@Controller()
export class AuditController {
  @Get('site/audit')
  @Requires(SITE_ADMINS, 'audit.read')
  @Answers(200, "The site's audit, the newest first", auditPageSchema)
  ofSite(@CurrentActor() actor: Actor, @Filter() query: AuditQuery): Promise<AuditPage> {
    return readAudit(actor, query);
  }

  @Get('studies/:id/audit')
  @Requires(COORDINATORS, 'audit.read')
  @Answers(200, "The study's audit, the newest first", auditPageSchema)
  ofStudy(@CurrentActor() actor: Actor, @Filter() query: AuditQuery): Promise<AuditPage> {
    return readAudit(actor, query);
  }

  @Get('audit')
  @Requires(OPERATORS, 'audit.read')
  @Answers(200, 'Sign-ins, and what belongs to no site or study', auditPageSchema)
  ofServer(@CurrentActor() actor: Actor, @Filter() query: AuditQuery): Promise<AuditPage> {
    return readAudit(actor, query);
  }
}
