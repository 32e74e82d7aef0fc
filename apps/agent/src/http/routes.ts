import { newPatientSchema, takeDetailsSchema, takePatientSchema } from '@rima/contracts';
import type { ServerLink, Spool } from '@rima/spool';
import { Router, type Request, type RequestHandler } from 'express';
import { z } from 'zod';
import type { Room } from '../room/room.js';
import { selectionSchema } from '../room/take-files.js';
import { settingsSchema } from '../settings.js';
import { listDevices } from '../sound/devices.js';
import { spoolWarnings, type Status } from '../status.js';
import type { SpoolView } from '../view.js';
import type { Watcher } from '../watch/watcher.js';

const { task, fps } = takeDetailsSchema.shape;
const id = z.uuid();
const pairing = z.strictObject({ server: z.string(), code: z.string() });

/** Answers with what `work` gives for the request's body. */
function route<Body>(
  schema: z.ZodType<Body>,
  work: (body: Body, request: Request) => unknown,
): RequestHandler {
  return async (request, response) => {
    const answer = await work(schema.parse(request.body ?? {}), request);
    if (answer instanceof Uint8Array) response.type('application/octet-stream').end(answer);
    else response.json(answer ?? null);
  };
}

const plain = (work: (request: Request) => unknown): RequestHandler =>
  route(z.unknown(), (_, request) => work(request));
const idOf = ({ params }: Request): string => id.parse(params.id);

export function roomRoutes(room: Room): Router {
  const choice = z.strictObject({ patient: takePatientSchema.nullable(), withTake: id.optional() });
  const frame = z.coerce.number().int().min(0);
  return Router()
    .get(
      '/room',
      plain(() => room.view()),
    )
    .get(
      '/live',
      plain(() => room.liveFrame()),
    )
    .get('/devices', plain(listDevices))
    .post(
      '/settings',
      route(settingsSchema, (settings) => room.changeSettings(settings)),
    )
    .post(
      '/patient',
      route(choice, ({ patient, withTake }) => room.choosePatient(patient, withTake)),
    )
    .post(
      '/task',
      route(z.strictObject({ task }), (body) => room.chooseTask(body.task)),
    )
    .post(
      '/trigger',
      plain(() => room.trigger()),
    )
    .get(
      '/take/:id/frames/:frame',
      plain((request) => room.frame(idOf(request), frame.parse(request.params.frame))),
    )
    .post(
      '/take/:id/discard',
      plain((request) => room.discard(idOf(request))),
    )
    .post(
      '/take/:id/save',
      route(selectionSchema.extend({ patientId: id }), ({ patientId, ...selection }, request) =>
        room.save(idOf(request), patientId, selection),
      ),
    );
}

export function spoolRoutes(spool: Spool, link: ServerLink, watcher: Watcher | null): Router {
  const view = async (): Promise<SpoolView> => ({
    connection: link.connection,
    takes: await spool.list(),
    warnings: await spoolWarnings(spool),
    watch: watcher?.view() ?? null,
  });
  const search = z.strictObject({ query: z.string().trim().max(200) });
  const assignment = z.strictObject({ patient: takePatientSchema, task, fps });
  return Router()
    .get('/spool', plain(view))
    .get(
      '/spool/:id/outcome',
      plain((request) => link.outcome(idOf(request))),
    )
    .post(
      '/spool/:id/assign',
      route(assignment, (change, request) => spool.assign(idOf(request), change)),
    )
    .post(
      '/spool/:id/retry',
      plain((request) => spool.retry(idOf(request))),
    )
    .post(
      '/spool/:id/discard',
      plain((request) => spool.discard(idOf(request))),
    )
    .post(
      '/server',
      route(pairing, ({ server, code }) => link.pair(server, code)),
    )
    .post(
      '/patients',
      route(newPatientSchema, (details) => link.addPatient(details)),
    )
    .post(
      '/patients/search',
      route(search, async ({ query }) =>
        query ? link.findPatients(query) : { items: await link.recentPatients(), isOffline: false },
      ),
    );
}

export function controlRoutes(status: () => Promise<Status>, link: ServerLink): Router {
  return Router()
    .post('/status', plain(status))
    .post(
      '/pair',
      route(pairing, ({ server, code }) => link.pair(server, code)),
    );
}
