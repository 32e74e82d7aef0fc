import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { Monitor } from './monitor.js';

const SECONDS = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60];

@Injectable()
export class Metrics {
  private readonly ofProcess = new Registry();
  private readonly requests = new Histogram({
    name: 'rima_request_seconds',
    help: 'Time to answer a request',
    labelNames: ['method', 'route', 'status'],
    buckets: SECONDS,
    registers: [this.ofProcess],
  });

  constructor(private readonly monitor: Monitor) {
    collectDefaultMetrics({ register: this.ofProcess });
  }

  countRequest(labels: { method: string; route: string; status: number }, seconds: number): void {
    this.requests.observe(labels, seconds);
  }

  /** In Prometheus's text format. What a lost database would say is left out, not given as zero. */
  async text(): Promise<string> {
    const ofServer = new Registry();
    const gauge = (name: string, help: string, label: string, values: [string, number][]): void => {
      const metric = new Gauge({ name, help, labelNames: [label], registers: [ofServer] });
      for (const [key, value] of values) metric.set({ [label]: key }, value);
    };
    const { monitor } = this;
    const services = await monitor.services();
    const ups = Object.entries(services).map(([name, up]): [string, number] => [name, Number(up)]);
    gauge('rima_up', 'Whether a service answers', 'service', ups);
    if (services.database) {
      const [jobs, workers, { sites, databaseBytes, freeBytes }] = await Promise.all([
        monitor.jobs(),
        monitor.workers(),
        monitor.storage(),
      ]);
      const secondsSince = (moment: string | null): number =>
        moment ? (Date.now() - Date.parse(moment)) / 1000 : 0;
      const total = (kind: 'originalBytes' | 'resultBytes'): number =>
        sites.reduce((sum, site) => sum + site[kind], 0);
      gauge(
        'rima_jobs',
        'Jobs that are unfinished or set aside',
        'state',
        jobs.map(({ state, count }) => [state, count]),
      );
      gauge(
        'rima_oldest_job_seconds',
        'Age of the oldest job',
        'state',
        jobs.map(({ state, oldest }) => [state, secondsSince(oldest)]),
      );
      gauge(
        'rima_workers',
        'Workers heard from in the last hour',
        'state',
        ['idle', 'busy', 'draining', 'silent'].map((state) => [
          state,
          workers.filter((one) => one.state === state).length,
        ]),
      );
      gauge('rima_storage_bytes', 'Bytes in use, and free in the data folder', 'kind', [
        ['originals', total('originalBytes')],
        ['results', total('resultBytes')],
        ['database', databaseBytes],
        ...(freeBytes === null ? [] : [['free', freeBytes] as [string, number]]),
      ]);
    }
    return Registry.merge([this.ofProcess, ofServer]).metrics();
  }
}
