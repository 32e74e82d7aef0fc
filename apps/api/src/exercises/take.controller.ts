import { Body, Controller, Get, Inject, Patch, Post, Req, Res } from '@nestjs/common';
import * as api from '@rima/contracts';
import type { ObjectStore } from '@rima/storage';
import type { Request, Response } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { CLINICIANS, Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers, TakesBytes } from '../http/route.js';
import { sendObject } from '../http/send-object.js';
import { STORE } from '../tokens.js';
import { requireTakeSize, TakeIntake } from './take-intake.js';
import { changeTake, getTake, listTakes, storedTake } from './take.service.js';

type Listed = api.List<api.ListedExerciseTake>;

@Controller()
export class ExerciseTakeController {
  constructor(
    private readonly intake: TakeIntake,
    @Inject(STORE) private readonly store: ObjectStore,
  ) {}

  @Post('sessions/:id/exercise-takes')
  @Requires(CLINICIANS, 'exercise.upload')
  @TakesBytes()
  @Answers(
    201,
    'Store and measure a sung exercise. The same file again adds nothing',
    api.exerciseTakeSchema,
  )
  add(
    @CurrentActor() actor: Actor,
    @Id() sessionId: string,
    @Req() request: Request,
  ): AfterCommit<api.ExerciseTakeDto> {
    requireTakeSize(Number(request.get('content-length') ?? 0));
    // The connection outlives a refusal, so that the sender hears the cause.
    const content = request.iterator({ destroyOnReturn: false });
    return () => this.intake.receive(actor, sessionId, content).finally(() => request.resume());
  }

  @Get('sessions/:id/exercise-takes')
  @Requires(SITE_MEMBERS, 'exercise.list')
  @Answers(200, "A session's sung exercises, in order", api.exerciseTakeListSchema)
  ofSession(@CurrentActor() actor: Actor, @Id() sessionId: string): Promise<Listed> {
    return listTakes(actor, { sessionId });
  }

  @Get('patients/:id/exercise-takes')
  @Requires(SITE_MEMBERS, 'exercise.list')
  @Answers(200, "A patient's sung exercises, in order", api.exerciseTakeListSchema)
  ofPatient(@CurrentActor() actor: Actor, @Id() patientId: string): Promise<Listed> {
    return listTakes(actor, { session: { patientId } });
  }

  @Get('exercise-takes/:id')
  @Requires(SITE_MEMBERS, 'exercise.read')
  @Answers(200, 'A sung exercise, with its notes and its result', api.exerciseTakeSchema)
  get(@CurrentActor() actor: Actor, @Id() id: string): Promise<api.ExerciseTakeDto> {
    return getTake(actor, id);
  }

  @Get('exercise-takes/:id/audio')
  @Requires(SITE_MEMBERS, 'exercise.download')
  @Answers(200, 'The WAV file of a sung exercise, as it came')
  async audio(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    const { objectKey, bytes } = await storedTake(actor, id);
    const name = `rima-exercise-${id.slice(0, 8)}.wav`;
    return () => sendObject(this.store, { objectKey, bytes, name, inline: true }, response);
  }

  @Patch('exercise-takes/:id')
  @Requires(CLINICIANS, 'exercise.change')
  @Answers(
    200,
    'Move a sung exercise to another session, or leave it out of the course',
    api.exerciseTakeSchema,
  )
  change(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: api.exerciseTakeChangeSchema }) change: api.ExerciseTakeChange,
  ): Promise<api.ExerciseTakeDto> {
    return changeTake(actor, id, change);
  }

  @Post('exercise-takes/:id/measure')
  @Requires(CLINICIANS, 'exercise.read')
  @Answers(200, 'Measure a sung exercise that has no result yet', api.exerciseTakeSchema)
  async measure(
    @CurrentActor() actor: Actor,
    @Id() id: string,
  ): Promise<AfterCommit<api.ExerciseTakeDto>> {
    const [take, { objectKey }] = [await getTake(actor, id), await storedTake(actor, id)];
    return () => this.intake.measure(actor, take, objectKey);
  }
}
