import useSWR, { mutate, type SWRResponse } from 'swr';

const KEY = 'rima.room-key';

export class AgentError extends Error {
  constructor(
    message: string,
    /** 0 if no answer came. */
    readonly status: number,
  ) {
    super(message);
  }
}

async function request(path: string, body?: object): Promise<Response> {
  const response = await fetch(`/api${path}`, {
    method: body ? 'POST' : 'GET',
    headers: {
      Authorization: `Bearer ${localStorage.getItem(KEY)}`,
      'Content-Type': 'application/json',
    },
    body: JSON.stringify(body),
  }).catch(() => {
    throw new AgentError('The agent does not answer. Start "rima agent" on this computer.', 0);
  });
  if (response.ok) return response;
  throw new AgentError(((await response.json()) as Error).message, response.status);
}

export async function ask<Answer>(path: string, body?: object): Promise<Answer> {
  return (await request(path, body)).json() as Promise<Answer>;
}

/** Changes something, then reads the state again: also after a refusal, which may mean it is stale. */
export function act<Answer = void>(path: string, body: object = {}): Promise<Answer> {
  return ask<Answer>(path, body).finally(() => Promise.all([mutate('/room'), mutate('/spool')]));
}

/** Null if the camera has no picture to give just now. */
export async function getPixels(path: string): Promise<Uint8Array | null> {
  const response = await request(path);
  if (response.headers.get('Content-Type') !== 'application/octet-stream') return null;
  return new Uint8Array(await response.arrayBuffer());
}

export function usePolled<Answer>(
  path: string | null,
  refreshInterval: number,
): SWRResponse<Answer, AgentError> {
  return useSWR<Answer, AgentError>(path, (key: string) => ask<Answer>(key), {
    refreshInterval,
    dedupingInterval: 0,
    // The agent is on this computer, whatever becomes of the network.
    refreshWhenOffline: true,
    isOnline: () => true,
    onErrorRetry: (_error, _key, _options, retry) => void setTimeout(retry, 1000),
  });
}

/** Pairs this browser, if the address holds a code. Resolves to the words of a refusal. */
export async function redeemLink(): Promise<string | undefined> {
  const code = location.hash.slice(1);
  if (!code) return undefined;
  history.replaceState(null, '', '/');
  return ask<{ key: string }>('/browser', { code }).then(
    ({ key }) => void localStorage.setItem(KEY, key),
    ({ message }: Error) => message,
  );
}
