import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Spool } from '@rima/spool';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { rima, startServer } from '../support/server.js';
import { breaks } from './compatibility.js';

const RELEASES = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));
const read = (release, name) =>
  JSON.parse(
    String(gunzipSync(readFileSync(join(import.meta.dirname, release, `${name}.json.gz`)))),
  );

describe.each(RELEASES)('what release %s stored', (release) => {
  const folder = scratchFolder();
  const data = join(folder.path, 'data');
  const { answers, files, takes, recordingId } = read(release, 'expected');
  let server, user;

  beforeAll(async () => {
    const restore = rima(['restore', join(import.meta.dirname, release, 'backup'), '--data', data]);
    expect(await restore.ended, restore.output()).toBe(0);
    server = await startServer(data);
    user = new Client(server.url);
    await user.post('/auth/sign-in', { email: ACCOUNT.email, password: ACCOUNT.password });
  });
  afterAll(() => server?.stop().finally(folder.remove));

  it('gives the answers and the files that it gave then', async () => {
    for (const [path, answer] of Object.entries(answers)) {
      // It names the code that is running, which was never stored.
      delete answer.currentAnalysisVersion;
      expect(await user.get(path), path).toMatchObject(answer);
    }
    for (const [path, checksum] of Object.entries(files))
      expect(sha256((await user.send('GET', path)).bytes), path).toBe(checksum);
  });

  it('can be printed, analysed again and verified', async () => {
    const [old] = (await user.get(`/recordings/${recordingId}`)).analyses;
    expect(String(await user.get(`/analyses/${old.id}/report.pdf`))).toMatch(/^%PDF/);
    const { result } = await user.finished(await user.post(`/recordings/${recordingId}/analyses`));
    const f0 = answers[`/analyses/${old.id}`].result.parameters['gaw.f0'].value;
    expect(result.parameters['gaw.f0'].value / f0).toBeCloseTo(1, 2);
    const verify = rima(['verify', '--data', data]);
    expect(await verify.ended, verify.output()).toBe(0);
  });

  it("has its agent's waiting take", async () => {
    const path = join(folder.path, 'spool');
    cpSync(join(import.meta.dirname, release, 'spool'), path, { recursive: true });
    const spool = await Spool.open(path);
    const [take] = await spool.list();
    expect([take]).toMatchObject(takes);
    expect(sha256(readFileSync(spool.pathOf(take, take.files[0])))).toBe(take.files[0].sha256);
  });

  it('has every route that a program may rely on', async () => {
    expect(breaks(read(release, 'openapi'), await user.get('/openapi.json'))).toEqual([]);
  });
});

describe('the comparison of OpenAPI documents', () => {
  const released = read(RELEASES[0], 'openapi');
  const post = ({ paths }) => paths['/api/v1/patients'].post;
  const schemaOf = (part) => part.content['application/json'].schema;

  it.each([
    ['is gone', (next) => delete next.paths['/api/v1/health']],
    ['requires more', (next) => schemaOf(post(next).requestBody).required.push('sex')],
    [
      'lower maxLength',
      (next) => schemaOf(post(next).requestBody).properties.familyName.maxLength--,
    ],
    ['answer.id is gone', (next) => delete schemaOf(post(next).responses[201]).properties.id],
    ['fewer roles', (next) => post(next)['x-roles'].pop()],
  ])('finds: %s', (fault, change) => {
    const next = structuredClone(released);
    change(next);
    expect(breaks(released, next)).toEqual([expect.stringContaining(fault)]);
  });
});
