import { Body, Controller, Get, Patch, Post } from '@nestjs/common';
import {
  newRecordingSchema,
  recordingChangeSchema,
  recordingListSchema,
  recordingSchema,
} from '@rima/contracts';
import type { NewRecording, RecordingChange, RecordingDto, RecordingList } from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { CLINICIANS, Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { RecordingService } from './recording.service.js';
import { SampleService } from './sample.service.js';

@Controller()
export class RecordingController {
  constructor(
    private readonly recordings: RecordingService,
    private readonly samples: SampleService,
  ) {}

  @Post('sessions/:id/recordings')
  @Requires(CLINICIANS, 'recording.create')
  @Answers(201, 'Announce a recording; then send the content of each asset', recordingSchema)
  announce(
    @CurrentActor() actor: Actor,
    @Id() sessionId: string,
    @Body({ schema: newRecordingSchema }) body: NewRecording,
  ): Promise<RecordingDto> {
    return this.recordings.announce(actor, sessionId, body);
  }

  @Get('sessions/:id/recordings')
  @Requires(SITE_MEMBERS, 'recording.list')
  @Answers(200, "A session's recordings, the newest first", recordingListSchema)
  list(@CurrentActor() actor: Actor, @Id() sessionId: string): Promise<RecordingList> {
    return this.recordings.list(actor, sessionId);
  }

  @Get('recordings/:id')
  @Requires(SITE_MEMBERS, 'recording.read')
  @Answers(200, 'A recording, with its assets and analyses', recordingSchema)
  get(@CurrentActor() actor: Actor, @Id() id: string): Promise<RecordingDto> {
    return this.recordings.get(actor, id);
  }

  @Patch('recordings/:id')
  @Requires(CLINICIANS, 'recording.change')
  @Answers(200, "Change a recording's task, or move it to another session", recordingSchema)
  change(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: recordingChangeSchema }) body: RecordingChange,
  ): Promise<RecordingDto> {
    return this.recordings.change(actor, id, body);
  }

  @Post('sample')
  @Requires(CLINICIANS, 'sample.open')
  @Answers(200, "The site's synthetic sample, made at the first call", recordingSchema)
  async sample(@CurrentActor() actor: Actor): Promise<RecordingDto> {
    return this.recordings.get(actor, await this.samples.load(actor));
  }
}
