import {
  Controller,
  ForbiddenException,
  Get,
  Inject,
  NotFoundException,
  Put,
  Query,
  Redirect,
  Req,
  Res,
} from '@nestjs/common';

import { recordingSchema, type RecordingDto } from '@rima/contracts';
import type { RunSettings } from '@rima/settings';
import { UrlSigner, type ObjectStore, type SignedDownload } from '@rima/storage';
import type { Request, Response } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { CLINICIANS, Public, Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers, TakesBytes } from '../http/route.js';
import { sendObject } from '../http/send-object.js';
import { SETTINGS, STORE } from '../tokens.js';
import { AssetService } from './asset.service.js';
import { RecordingService } from './recording.service.js';
import { signedDownloadSchema } from './signed-download.js';

@Controller()
export class AssetController {
  constructor(
    private readonly assets: AssetService,
    private readonly recordings: RecordingService,
    @Inject(STORE) private readonly store: ObjectStore,
    @Inject(SETTINGS) private readonly settings: RunSettings,
  ) {}

  @Put('assets/:id/content')
  @Requires(CLINICIANS, 'file.upload')
  @TakesBytes()
  @Answers(200, "Send a file's bytes; the last file starts the analysis", recordingSchema)
  async upload(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Req() request: Request,
  ): Promise<AfterCommit<RecordingDto>> {
    const asset = await actor.db.asset.findUniqueOrThrow({ where: { id } });
    return async () => {
      // The connection outlives a refusal, so that the sender hears the cause.
      const content = request.iterator({ destroyOnReturn: false });
      await this.assets.receive(actor, asset, content).finally(() => request.resume());
      return actor.again('recording.read', (later) =>
        this.recordings.get(later, asset.recordingId),
      );
    };
  }

  @Get('assets/:id/content')
  @Requires(SITE_MEMBERS, 'file.download')
  @Redirect()
  @Answers(302, 'Download the upload as it was sent, from a short-lived address')
  async download(@CurrentActor() actor: Actor, @Id() id: string): Promise<{ url: string }> {
    return { url: await this.assets.downloadUrl(actor, id) };
  }

  @Get('objects')
  @Public()
  @Answers(200, 'What a short-lived address names')
  async signed(
    @Query({ schema: signedDownloadSchema }) query: SignedDownload,
    @Res() response: Response,
  ): Promise<void> {
    if (!new UrlSigner(this.settings.secret).accepts(query)) {
      throw new ForbiddenException('This address is wrong or too old. Start the download again.');
    }
    const { key: objectKey, name } = query;
    const bytes = await this.store.size(objectKey).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ENOENT' ? new NotFoundException('There is no such file.') : error;
    });
    await sendObject(this.store, { objectKey, bytes, name, inline: false }, response);
  }
}
