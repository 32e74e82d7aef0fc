import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { RESEARCH_NOTICE } from '@rima/contracts';
import { PUBLIC } from '../access/rules.js';

interface Operation {
  [PUBLIC]?: boolean;
  security?: [];
  parameters: { in: string }[];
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
