import { Controller, Get, Post, Query, Res } from '@nestjs/common';
import * as api from '@rima/contracts';
import { patientIdOf } from '@rima/dicom';
import type { Response } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { CLINICIANS, Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { ArchiveService } from './archive.service.js';
import { DicomService, filingOf, type DicomFile } from './dicom.service.js';

const Clip = (): ParameterDecorator => Query({ schema: api.dicomClipQuerySchema });

function untilClosed(response: Response): AbortSignal {
  const left = new AbortController();
  response.on('close', () => left.abort());
  return left.signal;
}

function download({ name, make }: DicomFile, response: Response): AfterCommit<void> {
  return async () => {
    const file = await make();
    response.attachment(name).type('application/dicom').send(file);
  };
}

@Controller('analyses/:id')
export class DicomController {
  constructor(
    private readonly dicom: DicomService,
    private readonly archives: ArchiveService,
  ) {}

  @Get('dicom')
  @Requires(SITE_MEMBERS, 'dicom-filing.read')
  @Answers(200, 'Under which patient an archive would file this analysis', api.dicomFilingSchema)
  async filing(@CurrentActor() actor: Actor, @Id() id: string): Promise<api.DicomFiling> {
    const { patient } = await filingOf(actor, id);
    return {
      patientId: patientIdOf(patient),
      hasRecordNumber: patient.recordNumber !== null,
      hasArchive: Boolean(await this.archives.archiveOf(actor)),
    };
  }

  @Get('report.dcm')
  @Requires(SITE_MEMBERS, 'dicom-report.export')
  @Answers(200, 'The page for the record, as a DICOM Encapsulated PDF')
  async report(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    return download(await this.dicom.report(actor, id), response);
  }

  @Get('clip.dcm')
  @Requires(SITE_MEMBERS, 'dicom-clip.export')
  @Answers(200, 'A slow-motion clip, as a DICOM Video Endoscopic Image')
  async clip(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Clip() query: api.ClipQuery,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    const signal = untilClosed(response);
    return download(await this.dicom.clip(actor, id, { ...query, signal }), response);
  }

  @Post('archive/report')
  @Requires(CLINICIANS, 'report-to-archive.export')
  @Answers(200, "Send the page for the record to the site's archive", api.archiveReceiptSchema)
  async sendReport(
    @CurrentActor() actor: Actor,
    @Id() id: string,
  ): Promise<AfterCommit<api.ArchiveReceipt>> {
    return this.archives.send(actor, await this.dicom.report(actor, id));
  }

  @Post('archive/clip')
  @Requires(CLINICIANS, 'clip-to-archive.export')
  @Answers(200, "Send a slow-motion clip to the site's archive", api.archiveReceiptSchema)
  async sendClip(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Clip() query: api.ClipQuery,
  ): Promise<AfterCommit<api.ArchiveReceipt>> {
    // The sending goes on if the user closes the page.
    const { signal } = new AbortController();
    return this.archives.send(actor, await this.dicom.clip(actor, id, { ...query, signal }));
  }
}
