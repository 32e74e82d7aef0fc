import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { isIP, type AddressInfo } from 'node:net';
import { InputError } from '@rima/contracts';
import type { Settings } from '@rima/settings';
import { pageGuards } from './page-guards.js';

const IDLE_MS = 300_000;

interface Handlers {
  readonly api?: RequestListener;
  readonly pages?: RequestListener;
}

export interface FrontDoor {
  readonly url: string;
  /** Requests wait until this is called. */
  open(handlers: Handlers): void;
  close(): Promise<void>;
}

/** The one port, for both the pages and the API. */
export async function listen(settings: Settings): Promise<FrontDoor> {
  const { host, port, publicUrl } = settings;
  const guard = pageGuards(settings);
  let open: FrontDoor['open'] = () => {};
  const opened = new Promise<Handlers>((resolve) => (open = resolve));
  // An upload may take hours; only silence ends it. A proxy keeps an idle connection for a minute or two.
  const server = createServer({
    requestTimeout: 0,
    headersTimeout: 60_000,
    keepAliveTimeout: 130_000,
  }).setTimeout(IDLE_MS);
  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new InputError(whyNot(error, host, port));
  });
  const { address, port: bound } = server.address() as AddressInfo;
  const isLoopback = address === '::1' || address.startsWith('127.');
  const names = ['localhost', host, publicUrl && new URL(publicUrl).hostname];

  server.on('request', (request, response) => {
    guard(request, response);
    if (isLoopback && !isKnownHost(request.headers.host, names)) {
      response.writeHead(421, { 'Content-Type': 'text/plain' });
      response.end('Rima does not know this host name. Set RIMA_PUBLIC_URL to use it.\n');
      return;
    }
    const part = request.url?.startsWith('/api/') ? 'api' : 'pages';
    void opened.then((handlers) => (handlers[part] ?? elsewhere)(request, response));
  });

  const shown = ['0.0.0.0', '::'].includes(host)
    ? 'localhost'
    : isIP(host) === 6
      ? `[${host}]`
      : host;
  return {
    url: publicUrl ?? `http://${shown}:${bound}`,
    open,
    close: async () => server.close().closeAllConnections(),
  };
}

const elsewhere: RequestListener = (_request, response) => {
  response.writeHead(404, { 'Content-Type': 'text/plain' });
  response.end('Another process serves this. Send /api/ to the API, and the rest to the pages.\n');
};

/** Any web page can point a name of its own at the loopback address, and so pass for Rima's. */
function isKnownHost(header = '', names: readonly (string | undefined)[]): boolean {
  const name = header
    .toLowerCase()
    .replace(/:\d+$/, '')
    .replace(/^\[|\]$/g, '');
  return isIP(name) > 0 || names.includes(name);
}

function whyNot({ code }: NodeJS.ErrnoException, host: string, port: number): string {
  if (code === 'EADDRINUSE') {
    return `Port ${port} is in use. Stop the program that holds it, or choose another with --port.`;
  }
  if (code === 'EACCES')
    return `This user may not listen on port ${port}. Choose another with --port.`;
  return `Cannot listen on "${host}" (${code}). It must be an address of this computer.`;
}
