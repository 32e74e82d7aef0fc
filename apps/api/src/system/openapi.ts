import { extname } from 'node:path';
import type { INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { RESEARCH_NOTICE } from '@rima/contracts';
import { PUBLIC } from '../access/rules.js';
import { ApiModule } from '../api.module.js';

interface Operation {
  [PUBLIC]?: boolean;
  security?: [];
  parameters: { in: string }[];
  responses: Record<string, { description: string; content?: object } | undefined>;
}

const FILE_TYPES: Record<string, string> = {
  '.pdf': 'application/pdf',
  '.mp4': 'video/mp4',
  '.dcm': 'application/dicom',
};

/** The document, with no database or server: in a preview, Nest builds none of the services. */
export async function describeApi(): Promise<OpenAPIObject> {
  const services = new Proxy({}, { get: () => ({}) }) as Parameters<typeof ApiModule.on>[0];
  const app = await NestFactory.create(ApiModule.on(services), {
    preview: true,
    abortOnError: false,
    logger: false,
  });
  return describe(app.setGlobalPrefix('api/v1'));
}

/** An answer of 200 that has no schema is a file, and so is the end of a download's redirect. */
function describeFile(path: string, { responses }: Operation): void {
  if (responses[302] && path.endsWith('/content'))
    responses[200] = { description: 'The file, once the redirect is followed' };
  const type = FILE_TYPES[extname(path)] ?? '*/*';
  if (responses[200])
    responses[200].content ??= { [type]: { schema: { type: 'string', format: 'binary' } } };
}

export function publishOpenApi(app: INestApplication): void {
  SwaggerModule.setup('api/v1/openapi', app, () => describe(app), {
    ui: false,
    raw: ['json'],
    jsonDocumentUrl: 'api/v1/openapi.json',
  });
}

function describe(app: INestApplication): OpenAPIObject {
  const base = new DocumentBuilder()
    .setTitle('Rima')
    .setVersion('1')
    .setDescription(RESEARCH_NOTICE)
    .addCookieAuth('rima.session_token')
    .addBearerAuth({ type: 'http', bearerFormat: 'rima_…' })
    .addSecurityRequirements('cookie')
    .addSecurityRequirements('bearer')
    .build();
  const document = SwaggerModule.createDocument(app, base, {
    operationIdFactory: (controller, method) => `${controller.replace('Controller', '')}_${method}`,
  });
  for (const [path, operations] of Object.entries(document.paths)) {
    for (const operation of Object.values(operations) as Operation[]) {
      if (operation[PUBLIC]) operation.security = [];
      describeFile(path, operation);
      // Nest knows only those that a handler takes as arguments.
      const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
        name,
        in: 'path',
        required: true,
        schema: { type: 'string' },
      }));
      operation.parameters = [
        ...inPath,
        ...operation.parameters.filter((known) => known.in !== 'path'),
      ];
    }
  }
  return document;
}
