import { Body, Controller, Get, Header, Inject, Post, Req } from '@nestjs/common';
import { ServiceUnavailableException, UnauthorizedException } from '@nestjs/common';
import { jobCountSchema, operationsSchema, readinessSchema, retrySchema } from '@rima/contracts';
import type { JobCount, Operations, Readiness, Retry } from '@rima/contracts';
import type { RunSettings } from '@rima/settings';
import type { Request } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { OPERATORS, Public, Requires } from '../access/rules.js';
import { JobDispatcher } from '../analyses/job-dispatcher.js';
import { hashOf } from '../auth/secrets.js';
import { Answers } from '../http/route.js';
import { SETTINGS } from '../tokens.js';
import { Metrics } from './metrics.js';
import { Monitor } from './monitor.js';

@Controller()
export class WatchController {
  constructor(
    private readonly monitor: Monitor,
    private readonly metrics: Metrics,
    private readonly dispatcher: JobDispatcher,
    @Inject(SETTINGS) private readonly settings: RunSettings,
  ) {}

  @Get('ready')
  @Public()
  @Answers(200, 'Whether the server can take uploads and show results; else 503', readinessSchema)
  async ready(): Promise<Readiness> {
    const { database, store, queue } = await this.monitor.services();
    if (!database || !store) {
      const lost = database ? 'object store' : 'database';
      throw new ServiceUnavailableException(`The ${lost} does not answer.`);
    }
    const workers = (await this.monitor.workers()).filter(({ state }) => state !== 'silent').length;
    return { status: queue && workers > 0 ? 'ready' : 'degraded', queue, workers };
  }

  @Get('metrics')
  @Public()
  @Header('Content-Type', 'text/plain; version=0.0.4; charset=utf-8')
  @Answers(200, "Prometheus's metrics, for the bearer of RIMA_METRICS_TOKEN")
  scrape(@Req() { headers }: Request): Promise<string> {
    const { metricsToken } = this.settings;
    if (!metricsToken || hashOf(headers.authorization ?? '') !== hashOf(`Bearer ${metricsToken}`))
      throw new UnauthorizedException('Set RIMA_METRICS_TOKEN, and send it as a bearer token.');
    return this.metrics.text();
  }

  @Get('operations')
  @Requires(OPERATORS, 'operations.read')
  @Answers(200, 'The queue, the workers and the storage', operationsSchema)
  operations(): AfterCommit<Operations> {
    const { monitor } = this;
    return async () => {
      const [{ queue, store }, jobs, workers, storage] = await Promise.all([
        monitor.services(),
        monitor.jobs(),
        monitor.workers(),
        monitor.storage(),
      ]);
      return { services: { queue, store }, jobs, workers, storage };
    };
  }

  @Post('operations/retry')
  @Requires(OPERATORS, 'jobs.retry')
  @Answers(200, 'Analyse again what the server failed at, or cancelled bulk work', jobCountSchema)
  async retry(
    @CurrentActor() actor: Actor,
    @Body({ schema: retrySchema }) { fault }: Retry,
  ): Promise<JobCount> {
    const jobs = await actor.db.$queryRaw<
      { id: string }[]
    >`SELECT retry_failures(${fault}::"JobFault") AS id`;
    this.dispatcher.send(
      actor,
      jobs.map(({ id }) => id),
    );
    return { count: jobs.length };
  }

  @Post('operations/cancel-bulk')
  @Requires(OPERATORS, 'jobs.cancel')
  @Answers(200, 'Cancel all bulk work', jobCountSchema)
  async cancelBulk(@CurrentActor() { db }: Actor): Promise<JobCount> {
    return { count: await db.$executeRaw`SELECT cancel_jobs(NULL)` };
  }
}
