import { HttpException, Injectable } from '@nestjs/common';
import pLimit from 'p-limit';

const MOST_WAITING_CLIPS = 8;

/** Clips are made one at a time. */
@Injectable()
export class ClipQueue {
  private readonly limit = pLimit(1);

  /** Refuses at once if the queue is full; else `draw` joins it when the answer is called. */
  inTurn(draw: () => Promise<Buffer>): () => Promise<Buffer> {
    if (this.limit.pendingCount >= MOST_WAITING_CLIPS)
      throw new HttpException('Too many clips are waiting to be made. Ask again in a minute.', 429);
    return () => this.limit(draw);
  }
}
