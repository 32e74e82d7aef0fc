import { Body, Controller, Get, Inject, Param, Post, Query, Res } from '@nestjs/common';
import { analysisSchema, analysisSettingsSchema, idSchema } from '@rima/contracts';
import type { AnalysisDto, AnalysisSettings } from '@rima/contracts';
import type { ObjectStore } from '@rima/storage';
import type { Response } from 'express';
import { z } from 'zod';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { CLINICIANS, Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { sendObject } from '../http/send-object.js';
import { STORE } from '../tokens.js';
import { AnalysisService } from './analysis.service.js';

const afterSchema = z.object({
  after: idSchema.optional().describe("409 unless this is still the recording's newest analysis"),
});

@Controller()
export class AnalysisController {
  constructor(
    private readonly analyses: AnalysisService,
    @Inject(STORE) private readonly store: ObjectStore,
  ) {}

  @Post('recordings/:id/analyses')
  @Requires(CLINICIANS, 'analysis.create')
  @Answers(201, 'Analyse a recording again; earlier analyses stay', analysisSchema)
  create(
    @CurrentActor() actor: Actor,
    @Id() recordingId: string,
    @Body({ schema: analysisSettingsSchema }) body: AnalysisSettings,
    @Query({ schema: afterSchema }) { after }: z.infer<typeof afterSchema>,
  ): Promise<AnalysisDto> {
    return this.analyses.create(actor, recordingId, body, after);
  }

  @Get('analyses/:id')
  @Requires(SITE_MEMBERS, 'analysis.read')
  @Answers(200, 'An analysis: its progress, then its result', analysisSchema)
  get(@CurrentActor() actor: Actor, @Id() id: string): Promise<AnalysisDto> {
    return this.analyses.get(actor, id);
  }

  @Post('analyses/:id/cancel')
  @Requires(CLINICIANS, 'analysis.cancel')
  @Answers(200, 'Cancel an analysis that waits or runs; the recording stays', analysisSchema)
  cancel(@CurrentActor() actor: Actor, @Id() id: string): Promise<AnalysisDto> {
    return this.analyses.cancel(actor, id);
  }

  @Get('analyses/:id/files/:name')
  @Requires(SITE_MEMBERS, 'analysis-file.read')
  @Answers(200, 'A file of an analysis, or a byte range of it')
  async file(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Param('name') name: string,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    const file = await this.analyses.file(actor, id, name);
    return () => sendObject(this.store, { ...file, inline: true }, response);
  }
}
