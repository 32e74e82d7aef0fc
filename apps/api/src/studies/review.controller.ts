import { Body, Controller, Get, Inject, Param, Post, Query, Res } from '@nestjs/common';
import * as api from '@rima/contracts';
import type { ObjectStore } from '@rima/storage';
import type { Response } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { RATERS, Requires, STUDY_STAFF } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { sendObject } from '../http/send-object.js';
import { STORE } from '../tokens.js';
import { listRatingItems, rate, ratingFile } from './rating.service.js';
import { getStudyAnalysis, listTakes, review, studyFile } from './review.service.js';

/** The staff's review of each analysis, and the raters' scores. */
@Controller('studies/:id')
export class ReviewController {
  constructor(@Inject(STORE) private readonly store: ObjectStore) {}

  @Get('takes')
  @Requires(STUDY_STAFF, 'take.list')
  @Answers(200, "The study's recordings and their reviews, 100 at a time", api.takePageSchema)
  takes(
    @CurrentActor() actor: Actor,
    @Query({ schema: api.takeQuerySchema }) query: api.TakeQuery,
  ): Promise<api.TakePage> {
    return listTakes(actor, query);
  }

  @Get('analyses/:analysisId')
  @Requires(STUDY_STAFF, 'analysis.read')
  @Answers(200, 'An analysis, under its pseudonym', api.studyAnalysisSchema)
  analysis(@CurrentActor() actor: Actor, @Id('analysisId') id: string): Promise<api.StudyAnalysis> {
    return getStudyAnalysis(actor, id);
  }

  @Get('analyses/:analysisId/files/:name')
  @Requires(STUDY_STAFF, 'analysis-file.read')
  @Answers(200, "One of the player's files")
  async file(
    @CurrentActor() actor: Actor,
    @Id('analysisId') id: string,
    @Param('name') name: string,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    return this.show(await studyFile(actor, id, name), response);
  }

  @Post('analyses/:analysisId/review')
  @Requires(STUDY_STAFF, 'analysis.review')
  @Answers(204, 'Accept an analysis, or reject it with a reason')
  review(
    @CurrentActor() actor: Actor,
    @Id('analysisId') id: string,
    @Body({ schema: api.reviewSchema }) body: api.Review,
  ): Promise<void> {
    return review(actor, id, body);
  }

  @Get('ratings')
  @Requires(RATERS, 'rating.list')
  @Answers(200, 'Your recordings to rate, blinded and shuffled', api.ratingListSchema)
  items(@CurrentActor() actor: Actor): Promise<api.RatingList> {
    return listRatingItems(actor);
  }

  @Get('ratings/:item/files/:name')
  @Requires(RATERS, 'rating-file.read')
  @Answers(200, 'frames.json, frames.bin or voice.wav of a recording to rate')
  async itemFile(
    @CurrentActor() actor: Actor,
    @Param('item') item: string,
    @Param('name') name: string,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    return this.show(await ratingFile(actor, item, name), response);
  }

  @Post('ratings/:item')
  @Requires(RATERS, 'rating.save')
  @Answers(204, 'Save your scores of a recording')
  rate(
    @CurrentActor() actor: Actor,
    @Param('item') item: string,
    @Body({ schema: api.blindRatingSchema }) body: api.BlindRating,
  ): Promise<void> {
    return rate(actor, item, body);
  }

  private show(file: api.StoredFile, response: Response): AfterCommit<void> {
    return () => sendObject(this.store, { ...file, inline: true }, response);
  }
}
