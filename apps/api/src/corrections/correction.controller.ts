import { Controller, Get, Inject, Res } from '@nestjs/common';
import type { ObjectStore } from '@rima/storage';
import type { Response } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { Requires, SITE_ADMINS } from '../access/rules.js';
import { Answers } from '../http/route.js';
import { sendZip } from '../http/send-zip.js';
import { STORE } from '../tokens.js';
import { correctedFrames } from './corrected-frames.js';

@Controller()
export class CorrectionController {
  constructor(@Inject(STORE) private readonly store: ObjectStore) {}

  @Get('site/corrected-frames')
  @Requires(SITE_ADMINS, 'corrected-frames.export')
  @Answers(200, "The site's painted frames, as a ZIP in the BAGLS layout")
  async export(
    @CurrentActor() actor: Actor,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    const entries = await correctedFrames(actor, this.store);
    return () => sendZip(response, 'rima-corrected-frames.zip', entries);
  }
}
