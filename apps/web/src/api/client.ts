import { useEffect, useState } from 'react';
import { requestHeaders } from './headers';
import useSWR, { mutate, type SWRConfiguration, type SWRResponse } from 'swr';

export class ApiError extends Error {
  constructor(
    message: string,
    /** 0 if no answer came. */
    readonly status: number,
  ) {
    super(message);
  }
}

export const apiUrl = (path: string): string => `/api/v1${path}`;

export function noAnswer(): ApiError {
  return new ApiError('The server does not answer. Check that Rima is running, and try again.', 0);
}

/** A proxy in front of Rima may answer with a page in place of JSON. */
export function refusal(status: number, body: string): ApiError {
  try {
    return new ApiError((JSON.parse(body) as { message: string }).message.trim(), status);
  } catch {
    return new ApiError(`The server refused the request (status ${status}).`, status);
  }
}

async function request(path: string, init?: RequestInit): Promise<Blob> {
  const headers = { ...requestHeaders(), ...init?.headers };
  const [response, body] = await fetch(apiUrl(path), { ...init, headers })
    .then(async (answer) => [answer, await answer.blob()] as const)
    .catch(() => Promise.reject(noAnswer()));
  if (response.ok) return body;
  // The sign-in may have run out; asking again brings up its form.
  if (response.status === 401 && path !== '/me') void mutate('/me');
  throw refusal(response.status, await body.text());
}

async function parsed<Answer>(body: Blob): Promise<Answer> {
  return (body.size > 0 ? JSON.parse(await body.text()) : undefined) as Answer;
}

export const getFile = (path: string): Promise<Blob> => request(path);

export async function getBytes(path: string, start: number, end: number): Promise<Uint8Array> {
  // The browser's cache would make ranges of one file wait for each other.
  const body = await request(path, {
    headers: { Range: `bytes=${start}-${end - 1}` },
    cache: 'no-store',
  });
  if (body.size !== end - start)
    throw new Error('The server, or a proxy before it, does not send parts of files.');
  return new Uint8Array(await body.arrayBuffer());
}

export function get<Answer>(path: string): Promise<Answer> {
  return request(path).then(parsed<Answer>);
}

function send<Answer>(method: string, path: string, body: object = {}): Promise<Answer> {
  const isFile = body instanceof Blob;
  const headers = { 'Content-Type': isFile ? 'application/octet-stream' : 'application/json' };
  return request(path, { method, headers, body: isFile ? body : JSON.stringify(body) }).then(
    parsed<Answer>,
  );
}

export function post<Answer = void>(path: string, body?: object): Promise<Answer> {
  return send('POST', path, body);
}

/** How many parts of the page show each path. */
const watchers = new Map<unknown, number>();

/** Reads again what is shown, and forgets the rest, which would be stale when it comes back. */
async function refresh(): Promise<void> {
  const mayChange = (key: unknown): boolean => !String(key).includes('/files/');
  await mutate((key) => mayChange(key) && watchers.get(key) === 0, undefined, {
    revalidate: false,
  });
  await mutate(mayChange);
}

/** Changes something, then reads again all that the page shows: also after a refusal, which may mean it is stale. */
export function change<Answer = void>(
  method: 'POST' | 'PATCH' | 'DELETE',
  path: string,
  body?: object,
): Promise<Answer> {
  return send<Answer>(method, path, body).finally(refresh);
}

/** Leaves out what is empty. */
export function withQuery(
  path: string,
  query: Record<string, string | number | null | undefined>,
): string {
  const given = Object.entries(query).filter(([, value]) => value || value === 0);
  return `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

/** For questions that go in a body, so that no address holds a patient's details. */
export function useAsked<Answer>(
  path: string,
  body: object | undefined,
): SWRResponse<Answer, ApiError> {
  return useSWR<Answer, ApiError>(body && [path, body], () => post<Answer>(path, body), {
    keepPreviousData: true,
    dedupingInterval: 0,
    shouldRetryOnError: false,
  });
}

/** Waits while `path` is undefined. */
export function useApi<Answer>(
  path: string | undefined,
  options?: SWRConfiguration<Answer, ApiError>,
): SWRResponse<Answer, ApiError> {
  useEffect(() => {
    const count = (by: number): void => void watchers.set(path, (watchers.get(path) ?? 0) + by);
    count(1);
    return () => count(-1);
  }, [path]);
  return useSWR<Answer, ApiError>(path, get, {
    dedupingInterval: 0,
    onErrorRetry: ({ status }, _key, _options, retry) => {
      if (status === 0 || status >= 500) setTimeout(retry, 2000);
    },
    ...options,
  });
}

/** Asks again after `everyMs(answer)`, until that is 0. */
export function usePolling<Answer>(
  path: string,
  everyMs: (answer: Answer) => number,
): SWRResponse<Answer, ApiError> {
  // Given as a function, SWR would not ask it again once it has said 0.
  const [refreshInterval, setRefreshInterval] = useState(0);
  const response = useApi<Answer>(path, { refreshInterval });
  const wanted = response.data ? everyMs(response.data) : 0;
  if (wanted !== refreshInterval) setRefreshInterval(wanted);
  return response;
}

/** For what never changes, such as a finished analysis. */
export const IMMUTABLE = {
  // Comparing 16,000 frames with the copy before would hold up the page.
  compare: Object.is,
  revalidateIfStale: false,
  revalidateOnFocus: false,
  revalidateOnReconnect: false,
};
