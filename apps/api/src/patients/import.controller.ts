import { Controller, Post, Query, Req } from '@nestjs/common';
import {
  importOptionsSchema,
  importPreviewSchema,
  type ImportOptions,
  type ImportPreview,
} from '@rima/contracts';
import type { Request } from 'express';
import { CurrentActor, type Actor } from '../access/actor.js';
import { CLINICIANS, Requires } from '../access/rules.js';
import { Answers, TakesBytes } from '../http/route.js';
import { importPatients, previewImport } from './import.service.js';

const fileOf = ({ body }: Request): Buffer => (body as Buffer | undefined) ?? Buffer.alloc(0);
const Options = (): ParameterDecorator => Query({ schema: importOptionsSchema });

@Controller('patients/import')
export class ImportController {
  @Post('preview')
  @Requires(CLINICIANS, 'import.read')
  @TakesBytes()
  @Answers(200, 'What importing this CSV or Excel file would do', importPreviewSchema)
  preview(
    @CurrentActor() actor: Actor,
    @Options() options: ImportOptions,
    @Req() request: Request,
  ): Promise<ImportPreview> {
    return previewImport(actor, fileOf(request), options);
  }

  @Post()
  @Requires(CLINICIANS, 'patient.import')
  @TakesBytes()
  @Answers(200, 'Add the new patients of a CSV or Excel file', importPreviewSchema)
  import(
    @CurrentActor() actor: Actor,
    @Options() options: ImportOptions,
    @Req() request: Request,
  ): Promise<ImportPreview> {
    return importPatients(actor, fileOf(request), options);
  }
}
