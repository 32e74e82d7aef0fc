import type { CapabilityStatement } from '@medplum/fhirtypes';
import { RESEARCH_NOTICE } from '@rima/contracts';
import { KINDS } from './kinds.js';
import { includesOf, parametersOf } from './query.js';

const STARTED = new Date().toISOString();

export function capabilityStatement(api: string): CapabilityStatement {
  const interaction = [{ code: 'read' as const }, { code: 'search-type' as const }];
  const resources = KINDS.map((kind) => ({
    type: kind.name,
    documentation: kind.documentation,
    interaction,
    versioning: 'no-version' as const,
    searchInclude: [...includesOf(kind).keys()],
    searchParam: [...parametersOf(kind)].map(([name, { type, endings }]) => ({
      name,
      type,
      documentation: endings && `Also ${endings.map((ending) => name + ending).join(', ')}`,
    })),
  }));
  const codes = { type: 'CodeSystem' as const, documentation: "Rima's own codes.", interaction };
  return {
    resourceType: 'CapabilityStatement',
    name: 'Rima',
    status: 'active',
    date: STARTED,
    description: RESEARCH_NOTICE,
    kind: 'instance',
    software: { name: 'Rima' },
    implementation: { description: "One site's patients and results", url: `${api}/fhir` },
    fhirVersion: '4.0.1',
    format: ['application/fhir+json', 'json'],
    rest: [
      {
        mode: 'server',
        security: {
          cors: false,
          description: "Send a token of the site, made on Rima's Account page, as a bearer token.",
        },
        resource: [...resources, codes],
      },
    ],
  };
}
