import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { errorSchema } from '@rima/contracts';
import type { z } from 'zod';

const SILENCE_MS = 60_000;

/** Rima itself said no, in words for the user. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** Nothing answered, or something other than Rima did, such as a proxy. */
export class NoAnswer extends Error {}

interface Request {
  readonly method: string;
  readonly headers: Record<string, string | number>;
  readonly body: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  readonly signal?: AbortSignal;
}

/** Resolves to the body of a success. Unlike fetch, it gives up on silence but never on slowness. */
export async function exchange(url: URL, { body, ...options }: Request): Promise<string> {
  const send = url.protocol === 'https:' ? secureRequest : plainRequest;
  const request = send(url, { ...options, timeout: SILENCE_MS });
  const content = Readable.from(body, { highWaterMark: 1 });
  let response: IncomingMessage;
  let answer: string;
  try {
    response = await new Promise((resolve, reject) => {
      request.on('response', resolve).on('error', reject);
      request.on('timeout', () => request.destroy(new Error('timed out')));
      content.on('error', (error) => request.destroy(error)).pipe(request);
    });
    answer = await text(response);
  } catch (error) {
    throw new NoAnswer(`${url.origin} does not answer: ${causeOf(error)}.`);
  } finally {
    content.destroy();
    if (!request.writableFinished) request.destroy();
  }
  const status = response.statusCode!;
  if (status < 300) return answer;
  const refusal = parse(errorSchema, answer);
  if (refusal) throw new Refusal(refusal.message, status);
  const hint = status === 413 ? ' A proxy in between may limit the size of requests.' : '';
  throw new NoAnswer(`${url.origin} answers with status ${status}.${hint}`);
}

function causeOf(error: unknown): string {
  const { code = '', name, message } = error as NodeJS.ErrnoException;
  if (name === 'AbortError') return 'timed out';
  if (/CERT|_LEAF_/.test(code))
    return `its certificate is not trusted (${code}). Name your clinic's own authority in NODE_EXTRA_CA_CERTS`;
  return code || message;
}

function parse<Value>(schema: z.ZodType<Value>, json: string): Value | undefined {
  try {
    return schema.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
}

/** The API of one server. */
export class Api {
  constructor(
    readonly server: string,
    private readonly token?: string,
  ) {}

  /** With no body, it is a GET. */
  async ask<Value>(
    path: string,
    body: object | undefined,
    schema: z.ZodType<Value>,
    signal?: AbortSignal,
  ): Promise<Value> {
    const content = Buffer.from(body ? JSON.stringify(body) : '');
    const answer = await exchange(new URL(`/api/v1${path}`, this.server), {
      method: body ? 'POST' : 'GET',
      headers: {
        ...(body && { 'Content-Type': 'application/json', 'Content-Length': content.length }),
        ...(this.token && { Authorization: `Bearer ${this.token}` }),
      },
      body: body ? [content] : [],
      signal,
    });
    const value = parse(schema, answer || 'null');
    if (value === undefined) throw new NoAnswer(`${this.server} does not answer as Rima does.`);
    return value;
  }
}
