import { Body, Controller, Get, Post, Query, Req } from '@nestjs/common';
import { activeModelSchema, modelListSchema, modelSchema, newModelSchema } from '@rima/contracts';
import type { ActiveModel, ModelDto, ModelList, NewModel } from '@rima/contracts';
import type { Request } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { Requires, SITE_ADMINS, SITE_MEMBERS } from '../access/rules.js';
import { Answers, TakesBytes } from '../http/route.js';
import { ModelService, requireModelSize } from './model.service.js';

@Controller('site/models')
export class ModelController {
  constructor(private readonly models: ModelService) {}

  @Get()
  @Requires(SITE_MEMBERS, 'model.list')
  @Answers(200, "The site's own models", modelListSchema)
  list(@CurrentActor() actor: Actor): Promise<ModelList> {
    return this.models.list(actor);
  }

  @Post()
  @Requires(SITE_ADMINS, 'model.upload')
  @TakesBytes()
  @Answers(201, 'Add a model in ONNX, which a worker then checks', modelSchema)
  add(
    @CurrentActor() actor: Actor,
    @Query({ schema: newModelSchema }) { name }: NewModel,
    @Req() request: Request,
  ): AfterCommit<ModelDto> {
    requireModelSize(Number(request.get('content-length') ?? 0));
    // The connection outlives a refusal, so that the sender hears the cause.
    const content = request.iterator({ destroyOnReturn: false });
    return () => this.models.receive(actor, name, content).finally(() => request.resume());
  }

  @Post('active')
  @Requires(SITE_ADMINS, 'model.activate')
  @Answers(200, "Choose the model of the site's new analyses", modelListSchema)
  activate(
    @CurrentActor() actor: Actor,
    @Body({ schema: activeModelSchema }) { modelId }: ActiveModel,
  ): Promise<ModelList> {
    return this.models.activate(actor, modelId);
  }
}
