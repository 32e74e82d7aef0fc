import { randomUUID } from 'node:crypto';
import { log } from '@rima/log';
import type { Request, RequestHandler } from 'express';
import type { SignedInRequest } from '../access/principal.js';
import type { Metrics } from '../system/metrics.js';

export const REQUEST_ID = 'X-Request-Id';

/** The pattern, never the address: a query may hold a name. */
export const routeOf = ({ route }: Request): string =>
  (route as { path?: string } | undefined)?.path ?? 'unknown';

/** Gives each request an id, a line in the log and a place in the metrics. */
export function observe(metrics: Metrics): RequestHandler {
  return (request, response, next) => {
    const start = performance.now();
    // A proxy's own id is kept, if it cannot be a name.
    const requestId =
      /^[0-9a-f-]{16,64}$/i.exec(request.get(REQUEST_ID) ?? '')?.[0] ?? randomUUID();
    response.setHeader(REQUEST_ID, requestId).once('close', () => {
      const ms = performance.now() - start;
      // nginx's code for a client that has left.
      const status = response.headersSent ? response.statusCode : 499;
      const labels = { method: request.method, route: routeOf(request), status };
      const userId = (request as Partial<SignedInRequest>).principal?.user.id;
      metrics.countRequest(labels, ms / 1000);
      log.info({ requestId, ...labels, ms: Math.round(ms), userId }, 'Request');
    });
    next();
  };
}
