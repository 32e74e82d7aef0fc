import { Controller, Get, Query, Res } from '@nestjs/common';
import * as api from '@rima/contracts';
import type { Response } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { Requires, STUDY_STAFF } from '../access/rules.js';
import { Answers } from '../http/route.js';
import { agreement } from './agreement.service.js';
import { exportStudy } from './export.service.js';
import { studyResults } from './results.service.js';

@Controller('studies/:id')
export class ResultsController {
  @Get('results')
  @Requires(STUDY_STAFF, 'results.read')
  @Answers(200, 'One outcome by arm, timepoint and site', api.studyResultsSchema)
  results(
    @CurrentActor() actor: Actor,
    @Query({ schema: api.resultsQuerySchema }) query: api.ResultsQuery,
  ): Promise<api.StudyResults> {
    return studyResults(actor, query);
  }

  @Get('agreement')
  @Requires(STUDY_STAFF, 'agreement.read')
  @Answers(200, 'How well the blinded raters agree', api.agreementSchema)
  agreement(@CurrentActor() actor: Actor): Promise<api.Agreement> {
    return agreement(actor);
  }

  @Get('export')
  @Requires(STUDY_STAFF, 'study.export')
  @Answers(200, "The study's data, long and wide, with a dictionary and provenance")
  export(
    @CurrentActor() actor: Actor,
    @Query({ schema: api.exportQuerySchema }) query: api.ExportQuery,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    return exportStudy(actor, query, response);
  }
}
