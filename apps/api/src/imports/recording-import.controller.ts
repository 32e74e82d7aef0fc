import { Body, Controller, Post } from '@nestjs/common';
import { importStateSchema, recordingImportSchema } from '@rima/contracts';
import type { ImportState, RecordingImport } from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { CLINICIANS, Requires } from '../access/rules.js';
import { Answers } from '../http/route.js';
import { RecordingImportService } from './recording-import.service.js';

@Controller('imports')
export class RecordingImportController {
  constructor(private readonly imports: RecordingImportService) {}

  @Post('preview')
  @Requires(CLINICIANS, 'recording-import.read')
  @Answers(200, 'What importing this recording would do', importStateSchema)
  preview(
    @CurrentActor() actor: Actor,
    @Body({ schema: recordingImportSchema }) body: RecordingImport,
  ): Promise<ImportState> {
    return this.imports.preview(actor, body);
  }

  @Post()
  @Requires(CLINICIANS, 'recording.import')
  @Answers(200, "Announce an archive's recording, once; then send its files", importStateSchema)
  announce(
    @CurrentActor() actor: Actor,
    @Body({ schema: recordingImportSchema }) body: RecordingImport,
  ): Promise<ImportState> {
    return this.imports.announce(actor, body);
  }
}
