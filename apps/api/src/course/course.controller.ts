import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import * as api from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { referenceRanges } from './cohort.service.js';
import { compare, courseOf } from './course.service.js';
import { previousVisit } from './previous.service.js';

@Controller()
export class CourseController {
  @Get('patients/:id/course')
  @Requires(SITE_MEMBERS, 'course.read')
  @Answers(200, 'Each comparable parameter and rating over time', api.courseSchema)
  course(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Query({ schema: api.courseQuerySchema }) query: api.CourseQuery,
  ): Promise<api.Course> {
    return courseOf(actor, id, query.task);
  }

  @Get('patients/:id/comparison')
  @Requires(SITE_MEMBERS, 'comparison.read')
  @Answers(200, 'Two sessions side by side', api.comparisonSchema)
  compare(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Query({ schema: api.comparisonQuerySchema }) query: api.ComparisonQuery,
  ): Promise<api.Comparison> {
    return compare(actor, id, query);
  }

  @Get('analyses/:id/previous')
  @Requires(SITE_MEMBERS, 'previous-visit.read')
  @Answers(200, 'The last earlier visit with the same task', api.previousVisitSchema)
  previous(@CurrentActor() actor: Actor, @Id() id: string): Promise<api.PreviousVisit> {
    return previousVisit(actor, id);
  }

  @Post('site/reference-ranges')
  @Requires(SITE_MEMBERS, 'cohort.read')
  @Answers(200, "The ranges of a cohort of the site's own patients", api.referenceRangesSchema)
  ranges(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.cohortSchema }) body: api.Cohort,
  ): Promise<api.ReferenceRanges> {
    return referenceRanges(actor, body);
  }
}
