import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Database } from '@rima/database';
import type { Producer } from '@rima/queue';
import type { Actor } from '../access/actor.js';
import { QUEUE } from '../tokens.js';

const SWEEP_EVERY_MS = 30_000;

/** Postgres is the truth: whatever it calls unfinished is put in the queue until it is done. */
@Injectable()
export class JobDispatcher implements OnModuleInit, OnModuleDestroy {
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly database: Database,
    @Inject(QUEUE) private readonly queue: Producer,
  ) {}

  async onModuleInit(): Promise<void> {
    await this.sweep();
    this.timer = setInterval(() => void this.sweep().catch(report), SWEEP_EVERY_MS).unref();
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  /** They go once their rows are committed. A queue that is down fails no request. */
  send(actor: Actor, jobIds: readonly string[]): void {
    actor.onCommit(() => void this.add(jobIds).catch(report));
  }

  private async add(jobIds: readonly string[]): Promise<void> {
    for (const id of jobIds) await this.queue.add(id);
  }

  private async sweep(): Promise<void> {
    const jobs = await this.database.$queryRaw<{ id: string }[]>`SELECT unfinished_jobs() AS id`;
    await this.add(jobs.map(({ id }) => id));
  }
}

function report(error: Error): void {
  console.error(`Jobs cannot be queued now, and will be later: ${error.message}`);
}
