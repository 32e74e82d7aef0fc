import createClient, { defaultBodySerializer, type Client } from 'openapi-fetch';
import type { paths } from './generated/api.js';

export type { operations, paths } from './generated/api.js';

export interface Connection {
  /** Such as `https://rima.example.org`. */
  readonly url: string;
  readonly token: string;
}

/** The library takes every body for JSON. */
class RequestWithFiles extends Request {
  constructor(address: string | URL | Request, init: RequestInit = {}) {
    super(address, init);
    if (init.body instanceof Blob) this.headers.set('Content-Type', 'application/octet-stream');
  }
}

/** A call resolves to `data` or to `error`. A file is sent as a `Blob`, and fetched with `parseAs`. */
export function connect({ url, token }: Connection): Client<paths> {
  return createClient<paths>({
    baseUrl: new URL(url).origin,
    headers: { Authorization: `Bearer ${token}` },
    Request: RequestWithFiles,
    bodySerializer: (body: unknown, headers?: unknown) =>
      body instanceof Blob ? body : (defaultBodySerializer as Serializer)(body, headers),
  });
}

/** It also takes the headers, by which it knows a form. */
type Serializer = (body: unknown, headers: unknown) => string;

/** For a script that should stop at a refusal: the call's `data`, or else an error that names the cause. */
export async function ok<Data>(
  call: Promise<{ data?: Data; error?: unknown; response: Response }>,
): Promise<Data> {
  const { data, error, response } = await call;
  if (response.ok) return data as Data;
  const { message = JSON.stringify(error) } = Object(error) as { message?: string };
  throw new Error(`${response.status}: ${message}`, { cause: error });
}
