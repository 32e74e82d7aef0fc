import { Body, Controller, Get, Patch, Post, Query } from '@nestjs/common';
import * as api from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { COORDINATORS, Requires, SITE_ADMINS, STUDY_STAFF } from '../access/rules.js';
import { JobDispatcher } from '../analyses/job-dispatcher.js';
import { Answers } from '../http/route.js';
import { listSites } from '../people/sites.js';
import { changeStudy, createStudy, reanalyse } from './design.service.js';
import { lockStudy, unlockStudy } from './lock.service.js';
import { dashboard, listParticipants } from './progress.service.js';
import { getStudy } from './study.dto.js';

@Controller('studies')
export class StudyController {
  constructor(private readonly dispatcher: JobDispatcher) {}

  @Post()
  @Requires(SITE_ADMINS, 'study.create')
  @Answers(201, 'Start a study at your site, as its coordinator', api.studySchema)
  create(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.newStudySchema }) body: api.NewStudy,
  ): Promise<api.StudyDto> {
    return createStudy(actor, body);
  }

  @Get(':id')
  @Requires(STUDY_STAFF, 'study.read')
  @Answers(200, "A study's design", api.studySchema)
  get(@CurrentActor() actor: Actor): Promise<api.StudyDto> {
    return getStudy(actor);
  }

  @Patch(':id')
  @Requires(COORDINATORS, 'study.change')
  @Answers(200, "Change a study's design; a list replaces the old one", api.studySchema)
  change(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.studyChangeSchema }) body: api.StudyChange,
  ): Promise<api.StudyDto> {
    return changeStudy(actor, body);
  }

  @Get(':id/possible-sites')
  @Requires(COORDINATORS, 'site.list')
  @Answers(200, 'The sites that could take part', api.siteListSchema)
  sites(@CurrentActor() actor: Actor): Promise<api.List<api.SiteDto>> {
    return listSites(actor);
  }

  @Get(':id/dashboard')
  @Requires(STUDY_STAFF, 'dashboard.read')
  @Answers(200, 'Counts of enrolments, visits and recordings, by site', api.dashboardSchema)
  dashboard(@CurrentActor() actor: Actor): Promise<api.Dashboard> {
    return dashboard(actor);
  }

  @Get(':id/participants')
  @Requires(STUDY_STAFF, 'participant.list')
  @Answers(200, 'Participants and their visits, 100 at a time', api.participantPageSchema)
  participants(
    @CurrentActor() actor: Actor,
    @Query({ schema: api.participantQuerySchema }) query: api.ParticipantQuery,
  ): Promise<api.ParticipantPage> {
    return listParticipants(actor, query);
  }

  @Post(':id/reanalyse')
  @Requires(COORDINATORS, 'study.reanalyse')
  @Answers(
    200,
    "Pin the workers' version, and analyse every recording that lacks it",
    api.reanalysisSchema,
  )
  async reanalyse(@CurrentActor() actor: Actor): Promise<{ queued: number }> {
    const jobIds = await reanalyse(actor);
    this.dispatcher.send(actor, jobIds);
    return { queued: jobIds.length };
  }

  @Post(':id/lock')
  @Requires(COORDINATORS, 'study.lock')
  @Answers(200, "Lock the study's data", api.studySchema)
  lock(@CurrentActor() actor: Actor): Promise<api.StudyDto> {
    return lockStudy(actor);
  }

  @Post(':id/unlock')
  @Requires(COORDINATORS, 'study.unlock')
  @Answers(
    200,
    'Unlock the data; what the sites have changed since then counts again',
    api.studySchema,
  )
  unlock(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.unlockSchema }) body: api.Unlock,
  ): Promise<api.StudyDto> {
    return unlockStudy(actor, body.reason);
  }
}
