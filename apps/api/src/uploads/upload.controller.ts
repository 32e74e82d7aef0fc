import {
  Body,
  Controller,
  ForbiddenException,
  Inject,
  NotFoundException,
  Post,
  Put,
  Query,
  Req,
} from '@nestjs/common';
import { uploadRequestSchema, uploadStateSchema } from '@rima/contracts';
import type { UploadRequest, UploadState } from '@rima/contracts';
import type { RunSettings } from '@rima/settings';
import { UploadEnded, UrlSigner, type ObjectStore, type SignedPart } from '@rima/storage';
import type { Request } from 'express';
import { z } from 'zod';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { Public, Requires, UPLOADERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers, TakesBytes } from '../http/route.js';
import { SETTINGS, STORE } from '../tokens.js';
import { checked } from './checksums.js';
import { UploadService } from './upload.service.js';

// eslint-disable-next-line no-useless-assignment -- the rule overlooks a parameter's decorator
const signedPartSchema = z.object({
  key: z.string(),
  id: z.string(),
  number: z.coerce.number(),
  bytes: z.coerce.number(),
  sha256: z.string(),
  expires: z.coerce.number(),
  signature: z.string(),
});

@Controller()
export class UploadController {
  constructor(
    private readonly uploads: UploadService,
    @Inject(STORE) private readonly store: ObjectStore,
    @Inject(SETTINGS) private readonly settings: RunSettings,
  ) {}

  @Post('assets/:id/upload')
  @Requires(UPLOADERS, 'part.list')
  @Answers(200, 'Begin or resume an upload in parts; ask until it is stored', uploadStateSchema)
  async advance(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: uploadRequestSchema }) body: UploadRequest,
  ): Promise<AfterCommit<UploadState>> {
    const asset = await actor.db.asset.findUniqueOrThrow({ where: { id } });
    return () => this.uploads.advance(actor, asset, body.parts);
  }

  @Put('objects/parts')
  @Public()
  @TakesBytes()
  @Answers(204, 'Send the part that a short-lived address names')
  async part(
    @Query({ schema: signedPartSchema }) part: SignedPart,
    @Req() request: Request,
  ): Promise<void> {
    if (!new UrlSigner(this.settings.secret).acceptsPart(part))
      throw new ForbiddenException('This address is wrong or too old. Ask for the parts again.');
    // The connection outlives a refusal, so that the sender hears the cause.
    const content = checked(request.iterator({ destroyOnReturn: false }), part);
    try {
      await this.store.parts.put(part, part.number, content);
    } catch (error) {
      if (!(error instanceof UploadEnded)) throw error;
      throw new NotFoundException('This upload has ended. Ask for the parts again.');
    } finally {
      request.resume();
    }
  }
}
