import { join as joinPath } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client } from '../support/client.js';
import { startIdentityProvider } from '../support/identity-provider.js';
import { addPerson, addSite, addToken, join, secretOf, SMALL_STUDY } from '../support/people.js';
import { freePorts, scratchFolder } from '../support/processes.js';
import { rima, startServer } from '../support/server.js';

const folder = scratchFolder();
const data = joinPath(folder.path, 'data');
const NEW_PASSWORD = 'another password for tests';
let server, provider, operator, north, south;
let count = 0;

beforeAll(async () => {
  const [port] = await freePorts(1);
  provider = await startIdentityProvider(`http://127.0.0.1:${port}`);
  server = await startServer(data, {
    ...provider.settings,
    RIMA_PORT: String(port),
    RIMA_WORKERS: '0',
    RIMA_IDLE_MINUTES: '10',
  });
  operator = new Client(server.url);
  await operator.post('/setup', ACCOUNT);
  [north, south] = [await addSite(operator, 'North'), await addSite(operator, 'South')];
});
afterAll(() => server?.stop().finally(provider.stop).finally(folder.remove));

const visitor = () => new Client(server.url);
const status = async (client, method, path, body?, headers?) =>
  (await client.send(method, path, body, headers)).status;
const member = (role = 'clinician', by = north) => addPerson(by, '/site', role, `Test ${count++}`);
const invite = (by, email, role = 'reader', place = '/site') =>
  by.post(`${place}/invitations`, { email, role });
const accept = (person, link) => person.post('/auth/join', { secret: secretOf(link) });
const signIn = ({ email }, password = ACCOUNT.password) =>
  status(visitor(), 'POST', '/auth/sign-in', { email, password });
const resetPath = ({ id }) => `/site/members/${id}/password-reset`;
const reset = (link, client = visitor()) =>
  status(client, 'POST', '/auth/reset', { secret: secretOf(link), password: NEW_PASSWORD });
const rolesOf = async (client) =>
  (await client.get('/me')).sites.map(({ name, role }) => `${name} ${role}`);

describe('an invitation', () => {
  const details = { name: 'Test', password: ACCOUNT.password };
  const follow = (link, more = details) =>
    status(visitor(), 'POST', '/auth/join', { secret: secretOf(link), ...more });

  it('says what it is for, is not stored as it is, and works once', async () => {
    const link = await invite(north, 'Once@Example.org');
    expect(await visitor().post('/auth/invitation', { secret: secretOf(link) })).toEqual({
      email: 'once@example.org',
      place: 'North',
      role: 'reader',
      hasAccount: false,
    });
    expect(JSON.stringify(await server.sql('SELECT * FROM "Invitation"'))).not.toContain(
      secretOf(link),
    );
    expect(await follow(link, { name: 'Test' })).toBe(400);
    expect(await follow(link, { name: 'Test', password: 'short' })).toBe(400);
    expect((await Promise.all([follow(link), follow(link), follow(link)])).sort()).toEqual([
      204, 404, 404,
    ]);
    expect(await signIn({ email: 'ONCE@example.org' })).toBe(204);
  });

  it('ends when it is replaced, withdrawn or a week old', async () => {
    const [replaced, withdrawn] = [
      await invite(north, 'a@example.org'),
      await invite(north, 'a@example.org'),
    ];
    expect(await follow(replaced)).toBe(404);
    const [{ id }] = (await north.get('/site/people')).invitations;
    await north.ok('DELETE', `/site/invitations/${id}`);
    expect(await follow(withdrawn)).toBe(404);

    const old = await invite(north, 'a@example.org');
    expect((Date.parse(old.expiresAt) - Date.now()) / 86_400_000).toBeCloseTo(7, 1);
    await server.sql(`UPDATE "Invitation" SET "expiresAt" = "expiresAt" - interval '7 days'`);
    expect(await follow(old)).toBe(404);
  });

  it('opens no existing account to whoever holds the link', async () => {
    const person = await member();
    const link = await invite(south, person.email);
    expect(await follow(link, { ...details, password: NEW_PASSWORD })).toBe(403);
    expect(await status(south, 'POST', '/auth/join', { secret: secretOf(link) })).toBe(403);
    await accept(person, link);
    expect(await rolesOf(person)).toEqual(['North clinician', 'South reader']);
    expect(await signIn(person)).toBe(204);

    const add = (headers) => status(person, 'POST', '/patients', { familyName: 'Test' }, headers);
    expect(await add({})).toBe(400);
    expect(await add({ 'rima-site': north.siteId })).toBe(201);
    expect(await add({ 'rima-site': south.siteId })).toBe(403);
  });

  it("of the operator makes a member their site's admin, and lowers no role", async () => {
    const person = await member();
    for (const role of ['admin', 'reader']) {
      await accept(person, await invite(operator, person.email, role, `/sites/${north.siteId}`));
      expect(await rolesOf(person)).toEqual(['North admin']);
    }
  });
});

describe('a reset link', () => {
  it('sets the password once, ends all sign-ins, and shows in the audit of the site', async () => {
    const person = await member();
    const link = await north.post(resetPath(person));
    const holder = visitor();
    expect([await reset(link, holder), await reset(link)]).toEqual([204, 404]);
    expect(await status(person, 'GET', '/me')).toBe(401);
    expect((await holder.get('/me')).user.id).toBe(person.id);
    expect([await signIn(person), await signIn(person, NEW_PASSWORD)]).toEqual([401, 204]);
    expect((await north.get('/site/audit')).items.slice(0, 2)).toMatchObject([
      { action: 'password.reset', user: { id: person.id } },
      { action: 'password.link', user: { id: north.id }, detail: person.email },
    ]);
  });

  it('ends after a day', async () => {
    const link = await north.post(resetPath(await member()));
    await server.sql(`UPDATE "PasswordReset" SET "expiresAt" = "expiresAt" - interval '1 day'`);
    expect(await reset(link)).toBe(404);
  });

  describe.each([
    [
      'belongs to another site',
      async (person) => accept(person, await invite(south, person.email)),
    ],
    [
      'belongs to a study of others',
      async (person) => {
        const { id } = await south.post('/studies', SMALL_STUDY);
        await accept(person, await invite(south, person.email, 'analyst', `/studies/${id}`));
      },
    ],
    ['has started a study', (person) => person.post('/studies', SMALL_STUDY)],
    [
      'is the operator',
      (person) => server.sql('UPDATE "User" SET operator = true WHERE id = $1', [person.id]),
    ],
  ])('of a person who %s', (_, gainRights) => {
    it("is the operator's alone, even if an admin made it before", async () => {
      const person = await member('admin');
      const early = await north.post(resetPath(person));
      await gainRights(person);
      expect(await reset(early)).toBe(404);
      expect(await status(north, 'POST', resetPath(person))).toBe(403);
      expect((await north.get('/site/audit')).items[0]).toMatchObject({
        action: 'password.link',
        refused: true,
      });
      expect(await reset(await operator.post(`/users/${person.id}/password-reset`))).toBe(204);
    });
  });

  it('ends when its maker is an admin no more', async () => {
    const admin = await member('admin');
    const link = await admin.post(resetPath(await member('admin')));
    await north.ok('DELETE', `/site/members/${admin.id}`);
    expect(await reset(link)).toBe(404);
  });

  it('comes from rima reset-password too', async () => {
    const person = await member();
    const run = rima(
      ['reset-password', person.email.toUpperCase(), '--data', data],
      provider.settings,
    );
    expect(await run.ended, run.output()).toBe(0);
    const [path] = /\S+#\S+/.exec(run.output());
    expect(path.split('#')[0]).toBe(`${server.url}/reset`);
    expect([await reset({ path }), await signIn(person, NEW_PASSWORD)]).toEqual([204, 204]);

    const unknown = rima(['reset-password', 'nobody@example.org', '--data', data]);
    expect(await unknown.ended).toBe(2);
    expect(unknown.output()).toMatch(/No account has the address/);
  });
});

describe('passwords', () => {
  const guess = async (person, times) =>
    (await Promise.all(Array.from({ length: times }, () => signIn(person, 'wrong')))).sort();
  const FIVE_THEN_NONE = [401, 401, 401, 401, 401, 429, 429, 429];

  it('can be tried five times in 15 minutes, also at once, and for an unknown address', async () => {
    const person = await member();
    expect(await guess(person, 8)).toEqual(FIVE_THEN_NONE);
    expect(await guess({ email: 'unknown@example.org' }, 8)).toEqual(FIVE_THEN_NONE);
    expect([await signIn(person), await signIn(north)]).toEqual([429, 204]);
    const wait = (minutes) =>
      server.sql(`UPDATE "SignInAttempt" SET since = since - interval '${minutes} min'`);
    await wait(12);
    expect(await signIn(person)).toBe(429);
    await wait(3);
    expect(await signIn(person)).toBe(204);
  });

  it('can be tried afresh after a success or a reset', async () => {
    const person = await member();
    await guess(person, 4);
    expect(await signIn(person)).toBe(204);
    expect(await guess(person, 8)).toEqual(FIVE_THEN_NONE);
    await reset(await north.post(resetPath(person)));
    expect(await signIn(person, NEW_PASSWORD)).toBe(204);
  });

  it('are changed with the current one, under the same limit, which ends other sign-ins', async () => {
    const person = await member();
    const elsewhere = Object.assign(visitor(), { cookie: person.cookie });
    const change = (current) =>
      status(person, 'POST', '/me/password', { current, password: NEW_PASSWORD });
    expect(await change(ACCOUNT.password)).toBe(204);
    expect([await status(person, 'GET', '/me'), await status(elsewhere, 'GET', '/me')]).toEqual([
      200, 401,
    ]);
    for (let attempt = 0; attempt < 5; attempt++) expect(await change('wrong')).toBe(400);
    expect(await change(NEW_PASSWORD)).toBe(429);
  });
});

describe('a sign-in', () => {
  const pass = ({ id }, column, time) =>
    server.sql(`UPDATE "Login" SET "${column}" = "${column}" - $2::interval WHERE "userId" = $1`, [
      id,
      time,
    ]);

  it.each([
    ['goes on with activity', {}, 200],
    ['ends when idle, whatever a page asks in the background', { 'rima-background': '1' }, 401],
  ])('%s', async (_, headers, expected) => {
    const person = await member();
    await pass(person, 'updatedAt', '6 min');
    expect(await status(person, 'GET', '/site/visits', undefined, headers)).toBe(200);
    await pass(person, 'updatedAt', '6 min');
    expect(await status(person, 'GET', '/me')).toBe(expected);
  });

  it('ends after 12 hours, however active', async () => {
    const person = await member();
    await pass(person, 'expiresAt', '11 hours');
    expect(await status(person, 'GET', '/me')).toBe(200);
    await pass(person, 'expiresAt', '1 hour');
    expect(await status(person, 'GET', '/me')).toBe(401);
  });
});

describe('a token', () => {
  const write = (client) => status(client, 'POST', '/patients', { familyName: 'Test' });

  it('is listed with its last use, is not stored as it is, and ends when revoked', async () => {
    const person = await member();
    for (const [by, place] of [
      [person, '/me'],
      [north, '/site'],
    ]) {
      const token = await addToken(person, '/site', 'clinician');
      expect(await write(token)).toBe(201);
      expect((await person.get('/me/tokens')).items).toMatchObject([
        { id: token.id, place: 'North', role: 'clinician', lastUsedAt: expect.any(String) },
      ]);
      expect(JSON.stringify(await server.sql('SELECT * FROM "ApiToken"'))).not.toContain(
        token.secret,
      );
      await by.ok('DELETE', `${place}/tokens/${token.id}`);
      expect(await write(token)).toBe(401);
    }
  });

  it('never has more rights than its maker has now', async () => {
    const person = await member();
    const token = await addToken(person, '/site', 'clinician');
    await north.ok('PATCH', `/site/members/${person.id}`, { role: 'reader' });
    expect([await write(token), await status(token, 'GET', '/site/visits')]).toEqual([403, 200]);
    await expect(addToken(person, '/site', 'clinician')).rejects.toThrow(/403/);
    await north.ok('DELETE', `/site/members/${person.id}`);
    expect(await write(person)).toBe(403);
    await accept(person, await invite(north, person.email));
    expect(await status(token, 'GET', '/me')).toBe(401);
  });

  it("opens one place, and none of its maker's others", async () => {
    const { id } = await operator.post('/studies', SMALL_STUDY);
    const [ofSite, ofStudy] = [
      await addToken(operator, '/site', 'reader'),
      await addToken(operator, `/studies/${id}`),
    ];
    const reach = (token) =>
      Promise.all(
        ['/site/visits', `/studies/${id}`, '/users'].map((path) => status(token, 'GET', path)),
      );
    expect(await reach(ofSite)).toEqual([200, 404, 403]);
    expect(await reach(ofStudy)).toEqual([403, 200, 403]);
  });

  it('shows nothing once its maker has become a rater', async () => {
    const path = `/studies/${(await north.post('/studies', SMALL_STUDY)).id}`;
    const analyst = await addPerson(north, path, 'analyst', 'Test analyst');
    const token = await addToken(analyst, path);
    await north.ok('PATCH', `${path}/members/${analyst.id}`, { role: 'rater' });
    expect(await status(token, 'GET', `${path}/participants`)).toBe(404);
  });
});

describe('the last admin or coordinator', () => {
  it('cannot leave or step down', async () => {
    const admin = await addSite(operator, 'East');
    const { id } = await admin.post('/studies', SMALL_STUDY);
    for (const [place, role] of [
      ['/site', 'reader'],
      [`/studies/${id}`, 'analyst'],
    ]) {
      expect(await status(admin, 'DELETE', `${place}/members/${admin.id}`)).toBe(409);
      expect(await status(admin, 'PATCH', `${place}/members/${admin.id}`, { role })).toBe(409);
    }
  });

  it('remains when all step down at once', async () => {
    const first = await addSite(operator, 'West');
    const admins = [first, await member('admin', first), await member('admin', first)];
    const answers = await Promise.all(
      admins.map((admin) =>
        status(admin, 'PATCH', `/site/members/${admin.id}`, { role: 'reader' }),
      ),
    );
    expect(answers.sort()).toEqual([204, 204, 409]);
  });
});

describe('single sign-on', () => {
  /** Resolves to the way back from the provider, and the cookies of the browser that takes it. */
  async function start(login, { cookie } = visitor(), link?) {
    const browser = Object.assign(visitor(), { cookie });
    const { url } = await browser.post('/auth/sso', { invitation: link && secretOf(link) });
    return { back: await provider.signIn(url, login), cookie: `${cookie}; ${browser.cookie}` };
  }
  async function finish({ back, cookie }) {
    const { headers } = await fetch(back, { headers: { cookie }, redirect: 'manual' });
    const client = Object.assign(visitor(), {
      cookie: headers.getSetCookie()[0]?.split(';')[0] ?? '',
    });
    return { page: headers.get('location'), user: (await client.send('GET', '/me')).body.user };
  }
  const signOn = async (...given) => finish(await start(...given));
  const refusal = (cause) => ({ page: `/?sso=${cause}`, user: undefined });

  it('lets in nobody who was not invited, whatever their address', async () => {
    expect(await visitor().get('/setup')).toEqual({ needed: false, singleSignOn: true });
    expect(await signOn(north.email)).toEqual(refusal('unknown'));
    expect(await signOn('newcomer', visitor(), { path: '#wrong' })).toEqual(refusal('invitation'));
  });

  it('makes an account by an invitation, which then signs on and joins other sites', async () => {
    const email = 'invited@example.org';
    const made = await signOn('invited', visitor(), await invite(north, email));
    expect(made).toMatchObject({ page: '/', user: { name: 'Test invited', email } });
    expect(await signOn('invited')).toEqual(made);
    expect(await signIn({ email }, '')).toBe(401);
    const link = await invite(south, email);
    expect(await signOn('someone else', visitor(), link)).toEqual(refusal('unknown'));
    expect(await signOn('invited', visitor(), link)).toEqual(made);
    expect((await south.get('/site/people')).members).toContainEqual(
      expect.objectContaining({ email }),
    );
  });

  it('connects an identity to one signed-in account, until its password is reset', async () => {
    const person = await member();
    await signOn('connected', person);
    expect((await signOn('connected')).user.id).toBe(person.id);
    expect(await signOn('connected', await member())).toEqual(refusal('unknown'));

    const underWay = await start('late', person);
    await reset(await north.post(resetPath(person)));
    expect(await finish(underWay)).toEqual(refusal('failed'));
    expect(await signOn('connected')).toEqual(refusal('unknown'));
  });

  it("takes the provider's answer once, and only in the browser that asked", async () => {
    const person = await join(server.url, await invite(north, 'flow@example.org'), 'Test');
    await signOn('flow', person);
    const [mine, other] = [await start('flow'), await start('flow')];
    expect(await finish({ ...mine, cookie: '' })).toEqual(refusal('failed'));
    expect(await finish({ ...mine, cookie: other.cookie })).toEqual(refusal('failed'));
    expect((await finish(mine)).user.id).toBe(person.id);
    expect(await finish(mine)).toEqual(refusal('failed'));
  });
});
