import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { InputError } from '@rima/contracts';
import express, {
  type ErrorRequestHandler,
  type Request,
  type RequestHandler,
  type Router,
} from 'express';
import { z } from 'zod';
import { explain } from '../errors.js';
import { digest, type BrowserKey } from './browser-key.js';

const PAGE = fileURLToPath(new URL('../../dist/page', import.meta.url));
const NEW_LINK = 'On this computer, run "rima agent link", and open the link that it prints.';
const HEADERS = {
  'Content-Security-Policy':
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cache-Control': 'no-store',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** Another site's page has another origin, and after DNS rebinding it names another host. */
const ownPageOnly: RequestHandler = ({ headers: { host = '', origin } }, response, next) => {
  response.set(HEADERS);
  const isLocal = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host);
  if (isLocal && (origin === undefined || origin === `http://${host}`)) return next();
  response.status(403).json({ message: 'The agent answers only its own page, at 127.0.0.1.' });
};

const refuse: ErrorRequestHandler = (error: Error & { status?: number }, _, response, next) => {
  if (response.headersSent) return next(error);
  if (error instanceof z.ZodError) {
    const { path, message } = error.issues[0]!;
    const isSentence = /^(The|A) /.test(message);
    response.status(400).json({ message: `${isSentence ? '' : `${path.join('.')}: `}${message}.` });
  } else if (error.status && error.status < 500) {
    response.status(error.status).json({ message: 'The request cannot be read.' });
  } else response.status(error instanceof InputError ? 409 : 500).json({ message: explain(error) });
};

const bearerOf = ({ headers }: Request): string =>
  headers.authorization?.replace(/^Bearer /, '') ?? '';

/** The key travels in a header: a cookie would also go to every other port of this computer. */
export function roomApp(
  key: BrowserKey,
  routes: Router,
  controlToken: string,
  controlRoutes: Router,
): express.Express {
  const commandOnly: RequestHandler = (request, response, next) => {
    if (digest(bearerOf(request)) !== digest(controlToken)) return void response.sendStatus(401);
    response.set('Rima-Control', '1');
    next();
  };
  return express()
    .disable('x-powered-by')
    .disable('etag')
    .use(ownPageOnly, express.static(PAGE), express.json())
    .use('/control', commandOnly, controlRoutes)
    .post('/api/browser', async ({ body }, response) => {
      const given = await key.redeem(z.object({ code: z.string() }).parse(body).code);
      if (given) response.json({ key: given });
      else response.status(401).json({ message: `This link is used up or too old. ${NEW_LINK}` });
    })
    .use(async (request, response, next) => {
      if (await key.admits(bearerOf(request))) return next();
      response.status(401).json({ message: `This browser is not paired. ${NEW_LINK}` });
    })
    .use('/api', routes)
    .use(refuse);
}

export async function listen(port: number): Promise<{ server: Server; url: string }> {
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(
      `Port ${port} cannot be used (${code}). An agent may be running already; else choose another with --port.`,
    );
  });
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}
