import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { recordingSchema, seenSchema, worklistQuerySchema, worklistSchema } from '@rima/contracts';
import type { RecordingDto, Seen, Worklist, WorklistQuery } from '@rima/contracts';
import { CurrentActor, type Actor } from '../access/actor.js';
import { CLINICIANS, Requires, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { RecordingService } from '../recordings/recording.service.js';
import { markSeen, readWorklist } from './worklist.service.js';

@Controller()
export class WorklistController {
  constructor(private readonly recordings: RecordingService) {}

  @Get('site/worklist')
  @Requires(SITE_MEMBERS, 'worklist.list')
  @Answers(200, 'The recordings not seen since their newest analysis or rejection', worklistSchema)
  list(
    @CurrentActor() actor: Actor,
    @Query({ schema: worklistQuerySchema }) { seen }: WorklistQuery,
  ): Promise<Worklist> {
    return readWorklist(actor, seen === 'true');
  }

  @Post('recordings/:id/seen')
  @Requires(CLINICIANS, 'recording.mark')
  @Answers(200, 'Take a recording off the worklist, or put it back', recordingSchema)
  async mark(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: seenSchema }) { seen }: Seen,
  ): Promise<RecordingDto> {
    await markSeen(actor, id, seen);
    return this.recordings.get(actor, id);
  }
}
