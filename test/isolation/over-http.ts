import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { Client } from '../support/client.js';
import { PUBLIC, ROUTES, SIGNED_IN, UNAUDITED } from './routes.js';

/** A UUID, or the id of a recording to rate. */
const ID = /\b[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}\b/g;
const unusedLike = (id) => (id.includes('-') ? randomUUID() : randomUUID().replaceAll('-', ''));

const OF_A_PATIENT =
  /^\/(patients|sessions|interventions|recordings|assets|analyses|enrolments|exercise-takes|fhir\/\w+)\/\{/;
const OF_THE_SERVER = /^\/(me|sites|users|audit|operations)\b/;
const STRANGERS = ['admin', 'clinicianToken', 'coordinator', 'rater', 'analystToken', 'agent'];

/** What must not show outside the site. */
const traces = ({ name, patient, session, recording, analysis, enrolment, model, sung }) => [
  `${name}partner`,
  patient.familyName,
  ...[patient, session, recording, analysis, enrolment, model, sung, ...recording.assets].map(
    ({ id }) => id,
  ),
];

const unblinding = ({ study, enrolment, ...rest }) => [
  ...traces({ enrolment, ...rest }),
  enrolment.pseudonym,
  rest.siteId,
  ...[...study.arms, ...study.timepoints].flatMap(({ id, name }) => [id, name]),
];

function shown({ bytes, headers }, secrets) {
  const text = bytes.toString('latin1') + JSON.stringify([...headers]);
  return secrets.filter((secret) => text.includes(secret));
}

async function prepare(route, at) {
  const [method, pattern] = route.split(' ');
  const { params = [], query, body, after, chosen } = await ROUTES[route][1](at);
  const path = pattern.replace(/\{\w+\}/g, () => params.shift()) + (query ? `?${query}` : '');
  const isNamedByPath = OF_A_PATIENT.test(pattern) || pattern.startsWith('/studies/');
  const headers = isNamedByPath || OF_THE_SERVER.test(pattern) ? {} : { 'rima-site': at.siteId };
  const bytes = body instanceof Uint8Array ? body : undefined;
  // As one text, so that any id in it can be exchanged.
  const text = JSON.stringify({ path, headers, body: bytes ? undefined : body });
  const send = (caller, change: (id, index) => string = (id) => id) => {
    let index = 0;
    const sent = JSON.parse(text.replace(ID, (id) => (id === chosen ? id : change(id, index++))));
    return caller.send(method, sent.path, bytes ?? sent.body, sent.headers);
  };
  return { ids: (text.match(ID) ?? []).filter((id) => id !== chosen), send, after };
}

const outcome = ({ status, body }) => ({ status, body });

export function overHttp(context) {
  /** The answer, and what the request added to the audit. */
  async function audited(request) {
    const { database } = context;
    const {
      rows: [{ heads }],
    } = await database.query('SELECT jsonb_object_agg(trail, number) AS heads FROM "AuditHead"');
    const answer = await request();
    const { rows: entries } = await database.query(
      'SELECT * FROM "AuditEntry" WHERE number > coalesce(($1::jsonb ->> trail::text)::int, 0)',
      [heads],
    );
    return { ...answer, entries };
  }
  const everyone = () => ({ ...context.ours.callers, operator: context.operator });
  const nobody = (headers = {}) => new Client(context.operator.url, headers);

  it('has every route of the OpenAPI document in its table, as the document describes it', async () => {
    const { paths } = await nobody().get('/openapi.json');
    const served = Object.entries(paths).flatMap(([path, operations]) =>
      Object.entries(operations).map(([method, { security, 'x-roles': roles }]) => ({
        route: `${method.toUpperCase()} ${path.replace('/api/v1', '')}`,
        isPublic: security?.length === 0,
        roles,
      })),
    );
    const names = (routes) => routes.map(({ route }) => route).sort();
    expect(names(served)).toEqual([...PUBLIC, ...SIGNED_IN, ...Object.keys(ROUTES)].sort());
    expect(names(served.filter(({ isPublic }) => isPublic))).toEqual(PUBLIC.toSorted());
    for (const { route, roles } of served.filter(({ roles }) => roles))
      expect(
        ROUTES[route][0].filter((role) => !role.endsWith('Token')),
        route,
      ).toEqual(roles);
  });

  it.each(SIGNED_IN)('%s needs a sign-in, and shows nothing of a patient', async (route) => {
    const [method, path] = route.split(' ');
    expect((await nobody().send(method, path)).status).toBe(401);
    expect((await context.ours.agent.send(method, path)).status).toBe(403);
    const answer = await context.ours[method === 'GET' ? 'rater' : 'readerToken'].send(
      method,
      path,
    );
    expect(answer.status).toBeLessThan(300);
    expect(shown(answer, unblinding(context.ours))).toEqual([]);
  });

  describe.each(Object.entries(ROUTES))('%s', (route, [allowed]) => {
    const [method, pattern] = route.split(' ');

    it('refuses no one, each wrong role, and other sites and studies', async () => {
      const { ours, theirs } = context;
      const { send, ids, after } = await prepare(route, ours);
      for (const headers of [{}, { authorization: 'Bearer rima_wrong' }])
        expect((await send(nobody(headers))).status).toBe(401);

      for (const [role, caller] of Object.entries(everyone())) {
        if (allowed.includes(role)) continue;
        const answer = await audited(() => send(caller));
        expect([403, 404], role).toContain(answer.status);
        expect(shown(answer, unblinding(ours)), role).toEqual([]);
        // Anyone may ask to revoke a token; that it is not theirs shows only later.
        if (route !== 'DELETE /me/tokens/{id}')
          expect(answer.entries, role).toMatchObject([{ refused: true }]);
      }

      for (const role of ids.length > 0 ? STRANGERS : []) {
        const answer = outcome(await send(theirs[role]));
        expect(OF_THE_SERVER.test(pattern) ? [403, 404] : [404], role).toContain(answer.status);
        expect(outcome(await send(theirs[role], unusedLike)), role).toEqual(answer);
      }
      await after?.();
    });

    // The operator works across sites.
    if (allowed[0] !== 'operator')
      it("takes another's id within one's own request for an id that does not exist", async () => {
        const ours = await prepare(route, context.ours);
        const theirs = await prepare(route, context.theirs);
        const caller = context.ours[allowed[0]];
        expect(theirs.ids).toHaveLength(ours.ids.length);
        for (const [at, foreign] of theirs.ids.entries()) {
          const withId = async (other) =>
            outcome(await ours.send(caller, (id, i) => (i === at ? other : id)));
          expect(await withId(foreign), `id ${at}`).toEqual(await withId(unusedLike(foreign)));
        }
        await ours.after?.();
        await theirs.after?.();
      });

    it('serves each right role, with nothing of another site, and audits it', async () => {
      const { ours, theirs } = context;
      for (const role of allowed) {
        const { send, after } = await prepare(route, ours);
        const caller = everyone()[role];
        const answer = await audited(() => send(caller));
        await after?.();
        expect(answer.status, `${role}: ${answer.body.message}`).toBeLessThan(300);
        expect(shown(answer, traces(theirs)), role).toEqual([]);
        if (role === 'rater') expect(shown(answer, unblinding(ours))).toEqual([]);
        if (pattern.startsWith('/studies/'))
          expect(shown(answer, [ours.patient.id, ours.patient.familyName]), role).toEqual([]);

        if (UNAUDITED.includes(route)) continue;
        const who = role.endsWith('Token') ? { tokenId: caller.id } : { userId: caller.id };
        const entry =
          answer.entries.find(({ trail }) => trail === ours.siteId) ?? answer.entries[0];
        expect(entry, role).toMatchObject({ ...who, refused: false });
        if (OF_A_PATIENT.test(pattern)) expect(entry.patientIds, role).not.toEqual([]);
        if (method === 'GET') expect(entry.action).toMatch(/\.(read|list|search|export|download)$/);
      }
    });
  });

  it("counts only the site's own patients", async () => {
    const { admin, siteId } = context.theirs;
    const { rowCount } = await context.database.query(
      'SELECT FROM "Patient" WHERE "siteId" = $1 AND "mergedIntoId" IS NULL',
      [siteId],
    );
    expect((await admin.post('/patients/search')).total).toBe(rowCount);
    expect((await admin.post('/patients/search', { query: 'Northpatient' })).total).toBe(0);
  });

  it('gives a rater the picture and the sound, and no other file', async () => {
    const { rater, admin, path, analysis } = context.ours;
    const [item] = (await rater.get(`${path}/ratings`)).items;
    const served = [];
    for (const { name } of (await admin.get(`/analyses/${analysis.id}`)).files) {
      const answer = await rater.send('GET', `${path}/ratings/${item.id}/files/${name}`);
      if (answer.status === 200) served.push(name);
      expect(shown(answer, unblinding(context.ours)), name).toEqual([]);
    }
    expect(served.sort()).toEqual(['frames.bin', 'frames.json', 'voice.wav']);
  });

  it('would see what it looks for', async () => {
    const { admin, patient, enrolment } = context.ours;
    const answer = await admin.send('GET', `/patients/${patient.id}/enrolments`);
    expect(shown(answer, unblinding(context.ours))).toEqual(
      expect.arrayContaining([patient.id, enrolment.pseudonym, 'Test timepoint']),
    );
  });
}
