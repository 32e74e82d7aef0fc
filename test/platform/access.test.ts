import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';

const folder = scratchFolder();
const credentials = { email: ACCOUNT.email, password: ACCOUNT.password };
let server, user, firstAttempts;

beforeAll(async () => {
  server = await startServer(join(folder.path, 'data'), {
    RIMA_WORKERS: '0',
    RIMA_MAX_UPLOAD_MB: '1',
  });
  const rivals = [0, 1, 2, 3].map((n) => ({ ...ACCOUNT, email: `User${n}@example.org` }));
  firstAttempts = await Promise.all(
    rivals.map((rival) => new Client(server.url).send('POST', '/setup', rival)),
  );
  credentials.email = rivals[firstAttempts.findIndex(({ status }) => status === 204)].email;
  user = new Client(server.url);
  await user.post('/auth/sign-in', credentials);
});
afterAll(() => server?.stop().finally(folder.remove));

describe('accounts', () => {
  it('makes one first account of several that are asked for at once', async () => {
    expect(firstAttempts.map(({ status }) => status).sort()).toEqual([204, 409, 409, 409]);
    expect(await user.get('/setup')).toEqual({ needed: false, singleSignOn: false });
    const accounts = await server.sql('SELECT password FROM "Account"');
    expect(accounts).toEqual([{ password: expect.stringMatching(/^\$argon2id\$/) }]);
  });

  it('gives a wrong password and an unknown address the same answer', async () => {
    const signIn = (wrong) =>
      new Client(server.url).send('POST', '/auth/sign-in', { ...credentials, ...wrong });
    for (const wrong of [
      { password: 'mistyped' },
      { password: '' },
      { email: 'other@example.org' },
    ]) {
      expect((await signIn(wrong)).body).toEqual({
        statusCode: 401,
        message: 'The email address or the password is wrong.',
      });
    }
  });

  it('keeps the cookie from scripts, and ends it at sign-out', async () => {
    const client = new Client(server.url);
    const { headers } = await client.send('POST', '/auth/sign-in', credentials);
    expect(headers.get('set-cookie')).toMatch(/HttpOnly.*SameSite=Lax/);
    const { cookie } = client;
    await client.post('/auth/sign-out');
    expect((await client.send('GET', '/me', undefined, { cookie })).status).toBe(401);
  });
});

it('describes in its OpenAPI document the JSON that it takes', async () => {
  const { paths } = await new Client(server.url).get('/openapi.json');
  const { schema } = paths['/api/v1/patients'].post.requestBody.content['application/json'];
  expect(schema.required).toEqual(['familyName']);
});

it("ends a signed address with its patient's erasure", async () => {
  const { assets, sessionId } = await user.upload({ video: Buffer.from('content') });
  const { headers } = await fetch(`${server.url}/api/v1/assets/${assets[0].id}/content`, {
    headers: { cookie: user.cookie },
    redirect: 'manual',
  });
  const download = async () => (await fetch(server.url + headers.get('location'))).status;
  expect(await download()).toBe(200);
  const { patientId } = await user.get(`/sessions/${sessionId}`);
  await user.post(`/patients/${patientId}/erase`, { familyName: 'P-001' });
  expect(await download()).toBe(404);
});

describe("other sites' pages", () => {
  it.each([
    { origin: 'https://example.org' },
    { origin: 'null' },
    { 'sec-fetch-site': 'same-site' },
  ])('change nothing, with %j', async (headers) => {
    expect((await user.send('POST', '/patients', { familyName: 'Foreign' }, headers)).status).toBe(
      403,
    );
    expect((await user.post('/patients/search', { query: 'Foreign' })).total).toBe(0);
  });

  it('cannot reach a loopback server under a name of their own', async () => {
    const response = await new Promise((resolve) =>
      request(`${server.url}/api/v1/setup`, { headers: { host: 'example.org' } }, resolve).end(),
    );
    expect(response.resume().statusCode).toBe(421);
  });
});

describe('input', () => {
  it('finds patients by any word, and takes wildcards as text', async () => {
    const patient = await user.post('/patients', {
      familyName: "Öz-O'Neil 50%",
      birthDate: '1970-01-31',
      recordNumber: 'R_7',
    });
    for (const query of ['öz', "o'neil r_7", '1970-01-31']) {
      expect((await user.post('/patients/search', { query })).items, query).toMatchObject([
        patient,
      ]);
    }
    expect((await user.post('/patients/search', { query: 'x%' })).items).toEqual([]);
    const twin = await user.send('POST', '/patients', { familyName: 'Twin', recordNumber: 'R_7' });
    expect(twin.body).toMatchObject({
      statusCode: 409,
      message: expect.stringMatching(/record number/),
    });
  });

  it.each([
    [{ familyName: ' ' }, /familyName: must not be empty/],
    [{ familyName: 'a\0' }, /not text/],
    [{ familyName: 'a', birthDate: '2026-02-30' }, /birthDate: must be a date/],
    [{ familyName: 'a', siteId: 'mine' }, /siteId/],
    [[], /JSON body/],
  ])('names what is wrong with %j', async (body, cause) => {
    const answer = await user.send('POST', '/patients', body);
    expect(answer.body).toEqual({ statusCode: 400, message: expect.stringMatching(cause) });
  });

  it('refuses a file past the limit before it is sent', async () => {
    await expect(user.announce({ video: Buffer.alloc(1_500_000) })).rejects.toThrow(
      /413.*1.5 MB.*up to 1 MB/,
    );
  });
});
