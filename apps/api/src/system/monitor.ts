import { statfs } from 'node:fs/promises';
import { Inject, Injectable } from '@nestjs/common';
import { JOB_STATES, type JobState, type Operations, type WorkerState } from '@rima/contracts';
import { Database } from '@rima/database';
import { answers } from '@rima/log';
import type { Producer } from '@rima/queue';
import type { RunSettings } from '@rima/settings';
import { pingStore, type ObjectStore } from '@rima/storage';
import { QUEUE, SETTINGS, STORE } from '../tokens.js';

type Storage = Operations['storage'];

/** Counting reads every analysis, so a count is kept for this many times as long as it took. */
const KEEP_COUNT_FACTOR = 200;

/** The state of the whole server, in counts that name no patient. */
@Injectable()
export class Monitor {
  private counted?: { storage: Promise<Storage>; until: number };

  constructor(
    private readonly database: Database,
    @Inject(QUEUE) private readonly queue: Producer,
    @Inject(STORE) private readonly store: ObjectStore,
    @Inject(SETTINGS) private readonly settings: RunSettings,
  ) {}

  async services(): Promise<Record<'database' | 'queue' | 'store', boolean>> {
    const [database, queue, store] = await Promise.all([
      answers(this.database.$executeRaw`SELECT 1`),
      answers(this.queue.ping()),
      answers(pingStore(this.store)),
    ]);
    return { database, queue, store };
  }

  async jobs(): Promise<Operations['jobs']> {
    const rows = await this.database.$queryRaw<
      { state: JobState; count: number; oldest: Date }[]
    >`SELECT * FROM job_counts()`;
    return JOB_STATES.map((state) => {
      const row = rows.find((one) => one.state === state);
      return { state, count: row?.count ?? 0, oldest: row?.oldest.toISOString() ?? null };
    });
  }

  async workers(): Promise<Operations['workers']> {
    const rows = await this.database.$queryRaw<
      {
        id: string;
        host: string;
        software: string;
        state: WorkerState;
        startedAt: Date;
        seenAt: Date;
      }[]
    >`SELECT id, host, software, "startedAt", "seenAt",
        CASE WHEN "seenAt" < now() - interval '30 seconds' THEN 'silent' ELSE state END AS state
      FROM "Worker" WHERE "seenAt" > now() - interval '1 hour' ORDER BY "startedAt" DESC`;
    return rows.map((row) => ({
      ...row,
      startedAt: row.startedAt.toISOString(),
      seenAt: row.seenAt.toISOString(),
    }));
  }

  storage(): Promise<Storage> {
    const start = performance.now();
    if (this.counted && start < this.counted.until) return this.counted.storage;
    const counted = (this.counted = { storage: this.count(), until: Infinity });
    counted.storage.then(
      () => (counted.until = start + KEEP_COUNT_FACTOR * (performance.now() - start)),
      () => (counted.until = 0),
    );
    return counted.storage;
  }

  private async count(): Promise<Storage> {
    const { database, settings } = this;
    const sites = await database.$queryRaw<Storage['sites']>`
      SELECT id, name, recordings, originals AS "originalBytes", results AS "resultBytes"
      FROM storage_use() JOIN "Site" ON id = site ORDER BY originals DESC, name`;
    const [size] = await database.$queryRaw<
      { bytes: number }[]
    >`SELECT pg_database_size(current_database())::float8 AS bytes`;
    const disk = settings.s3 ? undefined : await statfs(settings.data);
    return {
      countedAt: new Date().toISOString(),
      databaseBytes: size!.bytes,
      freeBytes: disk ? disk.bavail * disk.bsize : null,
      sites,
    };
  }
}
