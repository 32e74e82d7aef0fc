import { Controller, Get, HttpException, Inject, Query, Res } from '@nestjs/common';
import { clipQuerySchema, type ClipQuery } from '@rima/contracts';
import type { ObjectStore } from '@rima/storage';
import type { Response } from 'express';
import pLimit from 'p-limit';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { STORE } from '../tokens.js';
import { clipOf, reportOf } from './document.service.js';

const MOST_WAITING_CLIPS = 8;

@Controller()
export class DocumentController {
  private readonly inTurn = pLimit(1);

  constructor(@Inject(STORE) private readonly store: ObjectStore) {}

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
    if (this.inTurn.pendingCount >= MOST_WAITING_CLIPS)
      throw new HttpException('Too many clips are waiting to be made. Ask again in a minute.', 429);
    return async () => {
      const clip = await this.inTurn(draw);
      response.attachment(name).send(clip);
    };
  }
}
