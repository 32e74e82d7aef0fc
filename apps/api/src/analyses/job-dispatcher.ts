import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Database } from '@rima/database';
import { log } from '@rima/log';
import type { Delivery, Producer } from '@rima/queue';
import type { Actor } from '../access/actor.js';
import { QUEUE } from '../tokens.js';

const SWEEP_EVERY_MS = 30_000;

/** Postgres is the truth: whatever it calls unfinished is put in the queue until it is done. */
@Injectable()
export class JobDispatcher implements OnModuleInit, OnModuleDestroy {
  private timer?: NodeJS.Timeout;
  private sweeping?: Promise<void>;

  constructor(
    private readonly database: Database,
    @Inject(QUEUE) private readonly queue: Producer,
  ) {}

  async onModuleInit(): Promise<void> {
    await this.add(null);
    this.timer = setInterval(() => this.sweep(), SWEEP_EVERY_MS).unref();
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  /** They go once their rows are committed. A queue that is down fails no request. */
  send(actor: Actor, jobIds: readonly string[]): void {
    actor.onCommit(() => void this.add(jobIds).catch(report));
  }

  /** One at a time, because a sweep waits for as long as Redis is away. */
  private sweep(): void {
    this.sweeping ??= this.add(null)
      .catch(report)
      .finally(() => (this.sweeping = undefined));
  }

  private async add(ids: readonly string[] | null): Promise<void> {
    await this.queue.add(
      await this.database.$queryRaw<Delivery[]>`SELECT * FROM unfinished_jobs(${ids}::uuid[])`,
    );
  }
}

function report(error: Error): void {
  log.warn({ error }, 'Jobs cannot be queued now, and will be later');
}
