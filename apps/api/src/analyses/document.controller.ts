import { Controller, Get, Inject, Query, Res } from '@nestjs/common';
import { clipQuerySchema, type ClipQuery } from '@rima/contracts';
import type { ObjectStore } from '@rima/storage';
import type { Response } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { STORE } from '../tokens.js';
import { ClipQueue } from './clip-queue.js';
import { clipOf, reportOf } from './document.service.js';

@Controller()
export class DocumentController {
  constructor(
    @Inject(STORE) private readonly store: ObjectStore,
    private readonly clips: ClipQueue,
  ) {}

  @Get('analyses/:id/report.pdf')
  @Requires(SITE_MEMBERS, 'report.export')
  @Answers(200, 'One A4 page for the record')
  async report(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    const { name, draw } = await reportOf(actor, this.store, id);
    return async () => {
      const pdf = await draw();
      response.attachment(name).send(pdf);
    };
  }

  @Get('analyses/:id/clip.mp4')
  @Requires(SITE_MEMBERS, 'clip.export')
  @Answers(200, 'A slow-motion clip with its overlay')
  async clip(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Query({ schema: clipQuerySchema }) query: ClipQuery,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    const left = new AbortController();
    response.on('close', () => left.abort());
    const { name, draw } = await clipOf(actor, this.store, id, { ...query, signal: left.signal });
    const inTurn = this.clips.inTurn(draw);
    return async () => {
      const clip = await inTurn();
      response.attachment(name).send(clip);
    };
  }
}
