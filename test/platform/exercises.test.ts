import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { projectOf, writeSvp } from '@rima/score';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { singer, wavOf } from '../../libs/exercise/src/singer.fixture.js';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { allFiles, allRows } from '../support/contents.js';
import { ONE_NOTE, shortTake, takeFile } from '../support/exercises.js';
import { scratchFolder } from '../support/processes.js';
import { rima, startServer } from '../support/server.js';

const folder = scratchFolder();
const data = join(folder.path, 'data');
const objects = join(data, 'objects');
let server, user;

const refusal = (status, words) => ({ status, body: { message: expect.stringContaining(words) } });
const file = (name, content) => ({ name, base64: Buffer.from(content).toString('base64') });
const pathOf = ({ id }) => `/sessions/${id}/exercise-takes`;
const keyOf = async ({ id }) =>
  (await server.sql('SELECT "objectKey" FROM "ExerciseTake" WHERE id = $1', [id]))[0].objectKey;

async function sing(content = shortTake()) {
  const session = await user.newSession();
  return { session, take: await user.post(pathOf(session), content) };
}

beforeAll(async () => {
  server = await startServer(data, { RIMA_WORKERS: '0' });
  user = new Client(server.url);
  await user.post('/setup', ACCOUNT);
});
afterAll(() => server?.stop().finally(folder.remove));

describe('planning', () => {
  const plan = (request) =>
    user.send('POST', '/exercises/plan', { range: ONE_NOTE.range, ...request });

  it('takes a score of 3 MB, and refuses one past the limit', async () => {
    const project = writeSvp(projectOf([{ name: 'Voice', notes: [{ pitch: 70 }] }]));
    const padded = (bytes) => ({ score: file('song.svp', project + ' '.repeat(bytes)) });
    expect((await plan(padded(3e6))).body).toMatchObject({ semitones: -10 });
    for (const bytes of [4e6, 10e6])
      expect((await plan(padded(bytes))).body.message).toContain('4 MB');
  });

  it("gives a script's failure as the request's fault", async () => {
    const script = file('reach.js', 'function main() { require("fs"); }');
    expect(await plan({ score: 'scale', script })).toMatchObject(refusal(400, 'require'));
  });
});

describe('a take', () => {
  it('is measured, kept byte for byte, and stored once', async () => {
    const content = shortTake(25);
    const { session, take } = await sing(content);
    expect(take.result.parameters['exercise.pitchBias'].value).toBeCloseTo(25, 0);
    expect(sha256(await user.get(`/exercise-takes/${take.id}/audio`))).toBe(sha256(content));
    const before = allFiles(objects);
    const again = await Promise.all([1, 2].map(() => user.post(pathOf(session), content)));
    expect([again, allFiles(objects)]).toEqual([[take, take], before]);
    await expect(server.sql(`UPDATE "ExerciseTake" SET result = '{}'`)).rejects.toThrow();
  });

  it('is refused with its cause, and leaves nothing behind', async () => {
    const [session, wav, before] = [
      await user.newSession(),
      wavOf(singer([], 1)),
      allFiles(objects),
    ];
    for (const [content, cause] of [
      [wav, 'whose first chunk, "rima"'],
      [Buffer.alloc(0), 'whole WAV file'],
      [{}, 'whole WAV file'],
      [takeFile(wav, { exercise: { ...ONE_NOTE, notes: [] } }), 'at "exercise.notes"'],
    ])
      expect(await user.send('POST', pathOf(session), content)).toMatchObject(refusal(400, cause));
    expect(allFiles(objects)).toEqual(before);
  });

  it('is kept, with reasons and no numbers, if its sound cannot be read', async () => {
    const { take } = await sing(takeFile(Buffer.from('RIFF    WAVEno sound')));
    expect(take.summary.quality).toMatchObject({
      status: 'unusable',
      findings: [{ code: 'unreadable' }],
    });
    expect(Object.values(take.summary.parameters).filter(({ value }) => value !== null)).toEqual(
      [],
    );
    expect(JSON.stringify(take)).not.toContain('rima-take-');
  });

  it('is measured later if that failed at first', async () => {
    const { take } = await sing(shortTake(-40));
    await server.sql(`SET session_replication_role = replica;
      UPDATE "ExerciseTake" SET result = NULL, summary = NULL WHERE id = '${take.id}'`);
    const [path, object] = [`/exercise-takes/${take.id}`, join(objects, await keyOf(take))];
    renameSync(object, `${object}.away`);
    expect((await user.send('POST', `${path}/measure`)).status).toBeGreaterThanOrEqual(500);
    renameSync(`${object}.away`, object);
    expect((await user.get(path)).result).toBeNull();
    expect(await user.post(`${path}/measure`)).toEqual(take);
  });

  it('holds its session until it is moved', async () => {
    const [{ session, take }, other] = [await sing(), await user.newSession()];
    const remove = () => user.send('DELETE', `/sessions/${session.id}?version=1`);
    expect(await remove()).toMatchObject(refusal(409, 'Move them first'));
    const move = () =>
      user.send('PATCH', `/exercise-takes/${take.id}`, { version: 1, sessionId: other.id });
    expect([(await move()).status, (await move()).status, (await remove()).status]).toEqual([
      200, 409, 204,
    ]);
    expect((await user.get(`/patients/${other.patientId}/exercise-takes`)).items).toMatchObject([
      { id: take.id },
    ]);
  });

  it('is in a backup, from which it is put back when rima verify finds it altered', async () => {
    const run = async (...words) => {
      const command = rima([...words, '--data', data]);
      return [await command.ended, command.output()];
    };
    const content = shortTake(7);
    const [key, backup] = [await keyOf((await sing(content)).take), join(folder.path, 'backup')];
    expect((await run('backup', backup))[0]).toBe(0);
    writeFileSync(join(objects, key), Buffer.from(content).reverse());
    expect(await run('verify')).toEqual([1, expect.stringContaining(`${key} is altered`)]);
    await run('restore', backup, '--objects-only');
    expect(sha256(readFileSync(join(objects, key)))).toBe(sha256(content));
  });

  it('follows its patient through a merge, an export and an erasure', async () => {
    const [kept, merged, bystander] = [
      await sing(shortTake(1)),
      await sing(shortTake(2)),
      await sing(),
    ];
    const takes = [kept.take, merged.take];
    const patient = `/patients/${kept.session.patientId}`;
    await user.post(`${patient}/merge`, { duplicateId: merged.session.patientId });
    expect((await user.get(`${patient}/exercise-takes`)).items).toMatchObject(
      takes.map(({ id }) => ({ id })),
    );

    const files = unzipSync(await user.get(`${patient}/export`));
    expect(Object.keys(files)).toHaveLength(5);
    for (const { id, result, sha256: checksum } of takes) {
      expect(sha256(files[`exercises/${id}/take.wav`])).toBe(checksum);
      expect(JSON.parse(strFromU8(files[`exercises/${id}/take.json`])).result).toEqual(result);
    }

    const keys = await Promise.all([...takes, bystander.take].map(keyOf));
    await user.post(`${patient}/erase`, { familyName: 'P-001' });
    expect(keys.map((key) => existsSync(join(objects, key)))).toEqual([false, false, true]);
    const holding = Object.entries(await allRows(server.sql))
      .filter(([, rows]) => rows.some((row) => takes.some(({ id }) => row.includes(id))))
      .map(([table]) => table);
    expect(holding).toEqual(['AuditEntry']);
  });

  it('does not swallow the refusal of a request that follows its download at once', async () => {
    const { take } = await sing();
    const { hostname, port, host } = new URL(server.url);
    const socket = connect(Number(port), hostname).setTimeout(10_000, () => socket.end());
    const get = (path, header) =>
      `GET /api/v1${path} HTTP/1.1\r\nHost: ${host}\r\n${header}\r\n\r\n`;
    socket.write(
      get(`/exercise-takes/${take.id}/audio`, `Cookie: ${user.cookie}`) +
        get('/me', 'Connection: close'),
    );
    expect((await text(socket)).match(/HTTP\/1\.1 \d+/g)).toEqual(['HTTP/1.1 200', 'HTTP/1.1 401']);
  });
});
