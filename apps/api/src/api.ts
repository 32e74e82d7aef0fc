import 'reflect-metadata';
import type { RequestListener } from 'node:http';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { Database, prepareApiRole } from '@rima/database';
import { log } from '@rima/log';
import { openProducer } from '@rima/queue';
import type { RunSettings } from '@rima/settings';
import { openStore } from '@rima/storage';
import express from 'express';
import { ApiModule } from './api.module.js';
import { speakFhir } from './fhir/protocol.js';
import { readExercise } from './exercises/index.js';
import { ErrorFilter } from './http/error.filter.js';
import { readJson, readList, readSettings, validation } from './http/input.js';
import { observe } from './http/observe.js';
import { plainInputOnly } from './http/plain-input.js';
import { sameOriginOnly } from './http/same-origin.js';
import { Metrics } from './system/metrics.js';
import { publishOpenApi } from './system/openapi.js';

export interface Api {
  readonly handle: RequestListener;
  close(): Promise<void>;
}

/** The routes under /api/v1, on a database that is migrated already. */
export async function createApi(settings: RunSettings): Promise<Api> {
  log.level = settings.logLevel;
  const store = await openStore(settings);
  const queue = await openProducer(settings);
  const database = new Database(await prepareApiRole(settings));

  const handle = express().disable('x-powered-by').disable('etag');
  handle.set('trust proxy', settings.proxies);
  const app = await NestFactory.create(
    ApiModule.on({ settings, database, store, queue }),
    new ExpressAdapter(handle),
    { bodyParser: false, abortOnError: false, logger: ['error', 'warn'] },
  );
  app.setGlobalPrefix('api/v1');
  app.use(observe(app.get(Metrics)));
  app.use('/api/v1/fhir', speakFhir);
  app.use(sameOriginOnly(settings.publicUrl));
  app.use('/api/v1/patients/import', readList);
  app.use('/api/v1/recordings/:id/analyses', readSettings);
  app.use('/api/v1/exercises', readExercise);
  app.use(readJson, plainInputOnly);
  app.useGlobalPipes(validation);
  app.useGlobalFilters(new ErrorFilter());
  publishOpenApi(app);
  await app.init();

  return {
    handle,
    close: async () => {
      await app.close();
      await queue.close();
      await database.$disconnect();
    },
  };
}
