import type { OperationOutcome, OperationOutcomeIssue } from '@medplum/fhirtypes';
import { HttpException } from '@nestjs/common';
import { text, type Request, type RequestHandler } from 'express';
import type { Asked } from './query.js';

export const FHIR_JSON = 'application/fhir+json';
export const FORM = 'application/x-www-form-urlencoded';

const ISSUES: Record<number, OperationOutcomeIssue['code']> = {
  400: 'invalid',
  401: 'login',
  403: 'forbidden',
  404: 'not-found',
  405: 'not-supported',
  406: 'not-supported',
  413: 'too-long',
  415: 'not-supported',
  429: 'throttled',
  503: 'transient',
};

function outcomeOf(status: number, { message }: { message?: string }): OperationOutcome {
  const code = ISSUES[status] ?? 'exception';
  return {
    resourceType: 'OperationOutcome',
    issue: [{ severity: 'error', code, details: { text: message } }],
  };
}

/** FHIR allows no empty list, and no empty text. */
const withoutEmpty = (_key: string, value: unknown): unknown =>
  value === '' || (Array.isArray(value) && value.length === 0) ? undefined : value;

/** Turns every answer into FHIR's JSON: also the refusals of what runs before a route, or for want of one. */
const answerAsFhir: RequestHandler = (request, response, next) => {
  response.json = (body: object) => {
    const { statusCode } = response;
    if (statusCode === 401) response.set('WWW-Authenticate', 'Bearer');
    const resource = statusCode < 400 ? body : outcomeOf(statusCode, body);
    const indent = request.query._pretty === 'true' ? 2 : 0;
    return response.type(FHIR_JSON).send(JSON.stringify(resource, withoutEmpty, indent));
  };
  const { method, path, query } = request;
  const isSearch = method === 'POST' && /\/_search\/?$/.test(path);
  if (!isSearch && !['GET', 'HEAD'].includes(method)) {
    response.set('Allow', 'GET, HEAD');
    return next(new HttpException("Rima's FHIR is for reading and searching only.", 405));
  }
  const takesJson = query._format
    ? /json/.test(String(query._format))
    : /json|\*\/\*|application\/\*/i.test(request.get('accept') || '*/*');
  next(takesJson ? undefined : new HttpException("Rima's FHIR is JSON only.", 406));
};

/** It stays within what an address may hold, as the link to the next page must. */
export const speakFhir: RequestHandler[] = [answerAsFhir, text({ type: FORM, limit: '8kb' })];

/** The parameters of the address, and then those of the form. */
export function askedIn(request: Request): Asked {
  const { body, originalUrl } = request as { body: unknown; originalUrl: string };
  const hasBody = Number(request.get('content-length')) > 0 || request.get('transfer-encoding');
  if (hasBody && typeof body !== 'string')
    throw new HttpException(`The body of a search must be of the type ${FORM}.`, 415);
  const query = /\?(.*)/s.exec(originalUrl)?.[1];
  return [...new URLSearchParams(query), ...new URLSearchParams(hasBody ? String(body) : '')];
}
