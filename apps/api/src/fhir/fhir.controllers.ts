import type { Bundle, CapabilityStatement, CodeSystem, Resource } from '@medplum/fhirtypes';
import { applyDecorators, Controller, Get, HttpCode, Inject, Param } from '@nestjs/common';
import { Post, Req, type Type } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiOperation, ApiQuery, ApiResponse } from '@nestjs/swagger';
import type { RunSettings } from '@rima/settings';
import type { Request } from 'express';
import { CurrentActor, type Actor } from '../access/actor.js';
import { Public, Requires, SITE_MEMBERS } from '../access/rules.js';
import { found } from '../http/found.js';
import { SETTINGS } from '../tokens.js';
import { capabilityStatement } from './capability.js';
import { CODE_SYSTEMS } from './codes.js';
import type { Kind } from './kind.js';
import { KINDS } from './kinds.js';
import { PageSeal } from './pages.js';
import { askedIn, FHIR_JSON, FORM } from './protocol.js';
import { CONTROLS, parametersOf } from './query.js';
import { bundleOf, readAll, search } from './search.js';

/** FHIR has schemas of its own, so the OpenAPI document names only the type. */
function AnswersFhir(summary: string, type: string): MethodDecorator {
  const content = (name: string): Record<string, { schema: object }> => {
    const properties = { resourceType: { type: 'string', enum: [name] } };
    const required = ['resourceType'];
    return {
      [FHIR_JSON]: { schema: { type: 'object', properties, required, additionalProperties: true } },
    };
  };
  return applyDecorators(
    HttpCode(200),
    ApiOperation({ summary }),
    ApiResponse({ status: 200, description: summary, content: content(type) }),
    ApiResponse({
      status: 'default',
      description: 'A failure',
      content: content('OperationOutcome'),
    }),
  );
}

const apiOf = ({ publicUrl }: RunSettings, request: Request): string =>
  `${publicUrl ?? `${request.protocol}://${request.get('host')}`}/api/v1`;

/** What is the same for every site, and so needs no sign-in. */
@Controller('fhir')
class FhirController {
  constructor(@Inject(SETTINGS) private readonly settings: RunSettings) {}

  @Get('metadata')
  @Public()
  @AnswersFhir('What can be read and searched by FHIR R4', 'CapabilityStatement')
  metadata(@Req() request: Request): CapabilityStatement {
    return capabilityStatement(apiOf(this.settings, request));
  }

  @Get('CodeSystem')
  @Public()
  @AnswersFhir("All of Rima's own codes", 'Bundle')
  codeSystems(@Req() request: Request): Bundle {
    const api = apiOf(this.settings, request);
    const link = [{ relation: 'self', url: `${api}/fhir/CodeSystem` }];
    return { ...bundleOf(api, CODE_SYSTEMS), total: CODE_SYSTEMS.length, link };
  }

  @Get('CodeSystem/:name')
  @Public()
  @AnswersFhir("One list of Rima's own codes", 'CodeSystem')
  codeSystem(@Param('name') name: string): CodeSystem {
    return found(
      CODE_SYSTEMS.find(({ id }) => id === name),
      'code system',
    );
  }
}

function controllerOf(kind: Kind): Type {
  const noun = `fhir${kind.name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
  const names = [...parametersOf(kind).keys(), ...CONTROLS, '_page'];
  const text = { type: 'string' } as const;
  const Searches = (how: string): MethodDecorator =>
    applyDecorators(
      Requires(SITE_MEMBERS, `${noun}.search`),
      AnswersFhir(`Search FHIR's ${kind.name} ${how}`, 'Bundle'),
    );

  @Controller(`fhir/${kind.name}`)
  class KindController {
    constructor(@Inject(SETTINGS) private readonly settings: RunSettings) {}

    @Get()
    @Searches('by the address')
    @applyDecorators(...names.map((name) => ApiQuery({ name, required: false, schema: text })))
    search(@CurrentActor() actor: Actor, @Req() request: Request): Promise<Bundle> {
      return search(actor, kind, {
        api: apiOf(this.settings, request),
        asked: askedIn(request),
        isLenient: /\bhandling="?lenient\b/i.test(request.get('prefer') ?? ''),
        pages: new PageSeal(this.settings.secret, `${actor.siteId} ${kind.name}`),
      });
    }

    @Post('_search')
    @Searches('by a form, which no log of addresses shows')
    @ApiConsumes(FORM)
    @ApiBody({ required: false, schema: { type: 'object', additionalProperties: text } })
    searchByForm(@CurrentActor() actor: Actor, @Req() request: Request): Promise<Bundle> {
      return this.search(actor, request);
    }

    @Get(kind.parts ? ':id.:key' : ':id')
    @Requires(SITE_MEMBERS, `${noun}.read`)
    @AnswersFhir(kind.documentation, kind.name)
    async read(@CurrentActor() { db }: Actor, @Req() request: Request): Promise<Resource> {
      const id = Object.values(request.params).join('.');
      const [resource] = await readAll({ db, api: apiOf(this.settings, request) }, kind, [id]);
      return found(resource, kind.name);
    }
  }
  // The OpenAPI document names each operation after its class.
  return Object.defineProperty(KindController, 'name', { value: `Fhir${kind.name}Controller` });
}

export const FHIR_CONTROLLERS: Type[] = [FhirController, ...KINDS.map(controllerOf)];
