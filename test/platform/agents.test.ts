import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { writePhantom } from '@rima/phantom';
import { Courier, Spool } from '@rima/spool';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { addAgent, checksumsOf, takeOf } from '../support/agents.js';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { addSite } from '../support/people.js';
import { scratchFolder, until } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { startWire } from '../support/wire.js';

const DAY = '2026-03-04';
const PART = 5 * 2 ** 20;
const folder = scratchFolder();
const data = join(folder.path, 'data');
const rooms = [];
let server, admin, other;

beforeAll(async () => {
  server = await startServer(data);
  admin = new Client(server.url);
  await admin.post('/setup', ACCOUNT);
  other = await addSite(admin, 'Other clinic');
});
afterEach(async () => {
  for (const { courier, wire } of rooms.splice(0)) await courier.stop().finally(wire.stop);
});
afterAll(() => server?.stop().finally(folder.remove));

/** A paired spool, whose courier is not started. */
async function openRoom() {
  const wire = await startWire(Number(new URL(server.url).port));
  const spool = await Spool.open(join(folder.path, randomUUID()));
  const courier = await Courier.open(spool);
  const pair = async (by = admin) => {
    const { id, code } = await by.post('/site/agents', { name: 'Room 1' });
    await courier.pair(`${wire.url}/agents`, code);
    return id;
  };
  const save = (patient, files = [['video', 'take.avi', randomBytes(100)]], details = {}) =>
    spool.save({ patient, date: DAY, ...details }, async (draft) => {
      for (const [role, name, content] of files) await writeFile(draft.file(role, name), content);
    });
  const reaches = ({ id }, state) =>
    until(async () => {
      const take = await spool.get(id);
      return take.state === state && take;
    });
  const room = { wire, spool, courier, pair, save, reaches, id: await pair() };
  rooms.push(room);
  return room;
}

const entered = (details) => ({ id: randomUUID(), isNew: true, givenName: '', ...details });
const listed = async (id) => (await admin.get('/site/agents')).items.find((one) => one.id === id);
async function patientOf({ recordingId }, by = admin) {
  const { sessionId } = await by.get(`/recordings/${recordingId}`);
  return (await by.get(`/sessions/${sessionId}`)).patientId;
}

describe('pairing', () => {
  const pair = (code) => new Client(server.url).send('POST', '/agent/pair', { code });

  it('takes a code once, however it is typed, and not when it is old or withdrawn', async () => {
    const make = () => admin.post('/site/agents', { name: 'Room 2' });
    const [fresh, old, withdrawn] = [await make(), await make(), await make()];
    const typed = fresh.code.toLowerCase().replaceAll('-', ' ').replaceAll('0', 'o');
    const answers = await Promise.all([pair(typed), pair(typed)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 404]);
    await server.sql('UPDATE "Agent" SET "codeExpiresAt" = now() WHERE id = $1', [old.id]);
    await admin.ok('DELETE', `/site/agents/${withdrawn.id}`);
    for (const { code } of [old, withdrawn])
      expect((await pair(code)).body.message).toMatch(/wrong, used or over an hour old/);
    expect(await listed(old.id)).toMatchObject({ state: 'expired', lastSeenAt: null });
    const { items } = await admin.get('/site/audit');
    expect(items.find(({ action }) => action === 'agent.pair').user.name).toBe('Agent Room 2');
  });

  it('says what is wrong with an address, and keeps the pairing that it has', async () => {
    const { courier, wire, spool } = await openRoom();
    await expect(courier.pair('not an address', 'A')).rejects.toThrow(/not a server's address/);
    await expect(courier.pair(wire.url, 'A')).rejects.toThrow(InputError);
    wire.meddle = () => ({ loseAnswer: true });
    await expect(courier.pair(wire.url, 'A')).rejects.toThrow(/does not answer.*in a browser/);
    expect((await Courier.open(spool)).connection.siteName).toBe(ACCOUNT.siteName);
    expect(statSync(join(spool.folder, 'pairing.json')).mode & 0o077).toBe(0);
  });

  it('says what to do when revoked, and sends the kept take once paired again', async () => {
    const { courier, id, save, pair, reaches } = await openRoom();
    await admin.ok('DELETE', `/site/agents/${id}`);
    const take = await save(entered({ familyName: 'Kept' }));
    courier.start();
    await until(() => courier.connection.state === 'revoked');
    expect(courier.connection.message).toMatch(/revoked\. Ask an admin for a new code.*pair again/);
    await reaches(take, 'waiting');
    await pair();
    await reaches(take, 'delivered');
    expect(courier.connection).toMatchObject({ state: 'online', message: null });
  });

  it("carries no patient to another site, and keeps the sites' takes apart", async () => {
    const { courier, save, pair, reaches } = await openRoom();
    const take = await save(entered({ familyName: 'Stays' }));
    await pair(other);
    courier.start();
    expect((await reaches(take, 'held')).problem).toMatch(/recorded for Voice clinic/);
    expect(await courier.recentPatients()).toEqual([]);

    const same = takeOf(randomUUID(), entered({ familyName: 'Twice' }), randomBytes(9));
    const ours = await (await addAgent(admin)).post('/agent/takes', same);
    const theirs = await (await addAgent(other)).post('/agent/takes', same);
    expect(await patientOf(ours)).not.toBe(await patientOf(theirs, other));
  });
});

describe('the courier', () => {
  it('delivers every file, removes them, and fetches the result', async () => {
    const { courier, spool, save, reaches } = await openRoom();
    const clip = { f0: 200, fps: 2000, frames: 200, width: 128, height: 128 };
    const phantom = await writePhantom(folder.path, clip);
    const files = [
      ['snapshot', 'b.png', randomBytes(10)],
      ['video', 'take.mp4', readFileSync(phantom.video)],
      ['snapshot', 'a.png', randomBytes(10)],
      ['video', 'second.mp4', randomBytes(10)],
    ];
    const patient = await courier.addPatient({ familyName: 'Phantom', givenName: '' });
    const take = await save(patient, files, { fps: clip.fps });
    expect(await courier.outcome(take.id)).toBeNull();
    courier.start();
    const { recordingId } = await reaches(take, 'delivered');
    expect(await patientOf({ recordingId })).toBe(patient.id);
    const { assets } = await admin.get(`/recordings/${recordingId}`);
    expect(assets.map(({ role }) => role)).toEqual(['video', 'snapshot', 'snapshot', 'companion']);
    for (const [, name, content] of files) {
      const { id } = assets.find(({ fileName }) => fileName === name);
      expect(sha256(await admin.get(`/assets/${id}/content`))).toBe(sha256(content));
    }
    await until(() => take.files.every((file) => !existsSync(spool.pathOf(take, file))));
    await until(async () => (await courier.outcome(take.id)).state !== 'analysing');
    const { headlines, url } = await courier.outcome(take.id);
    expect(headlines.find(({ id }) => id === 'gaw.f0').value / clip.f0).toBeCloseTo(1, 2);
    expect(url).toContain(`/recordings/${recordingId}`);
    const archive = await admin.get(`/patients/${patient.id}/export`);
    expect(archive.includes(`${recordingId}/snapshot-2.png`)).toBe(true);
  });

  it('works with the server down, and then files a new patient once', async () => {
    const { courier, wire, save, reaches } = await openRoom();
    // The server makes the patient, but the room never hears of it.
    wire.meddle = ({ url }) => (url.endsWith('/patients') ? { loseAnswer: true } : { cutAfter: 0 });
    courier.start();
    const patient = await courier.addPatient({
      familyName: 'Öfflein',
      givenName: '',
      birthDate: '1970-05-06',
    });
    const takes = [await save(patient), await save(patient)];
    await until(() => courier.connection.state === 'offline');
    expect(courier.connection.message).toMatch(/does not answer.*Takes are kept here/);
    expect(await courier.findPatients('offl')).toEqual({ items: [patient], isOffline: true });

    wire.meddle = () => undefined;
    for (const take of takes) await reaches(take, 'delivered');
    const { items } = await courier.findPatients('Öfflein');
    expect(items).toMatchObject([{ isNew: false }]);
    const sessions = await admin.get(`/patients/${items[0].id}/sessions`);
    expect(sessions.items).toMatchObject([{ date: DAY, recordingCount: 2 }]);
  });

  it('keeps to a bandwidth, reports its backlog, and sends no part twice after a stop', async () => {
    const { courier, wire, save, reaches, id } = await openRoom();
    const video = randomBytes(2 * PART + 1000);
    const take = await save(entered({ familyName: 'Paced' }), [['video', 'take.avi', video]]);
    await save(null);
    courier.bandwidth = 200_000;
    const start = performance.now();
    courier.start();
    await until(() => wire.bytes > 200_000);
    expect(wire.bytes).toBeLessThan(200 * (performance.now() - start + 50));
    expect(await until(async () => (await listed(id)).backlog)).toMatchObject({
      waitingTakes: 1,
      waitingBytes: video.length,
      heldTakes: 1,
    });
    wire.meddle = ({ url }) => (url.includes('number=2') ? { cutAfter: 0 } : undefined);
    courier.bandwidth = null;
    await until(() => courier.connection.message);
    await courier.stop();
    wire.meddle = () => undefined;
    courier.start();
    await reaches(take, 'delivered');
    expect(wire.bytes).toBe(video.length);
  });

  it('holds what needs a person, and sends the takes behind it', async () => {
    const { courier, spool, save, reaches } = await openRoom();
    const owner = await admin.post('/patients', { familyName: 'Owner', recordNumber: '77' });
    const clashing = await save(entered({ familyName: 'Stranger', recordNumber: '77' }));
    const unknown = await save({ ...entered({ familyName: 'Gone' }), isNew: false });
    const changed = await save(entered({ familyName: 'Rotten' }));
    writeFileSync(spool.pathOf(changed, changed.files[0]), randomBytes(100));
    const sound = await save(entered({ familyName: 'OWNER', recordNumber: '77' }));
    courier.start();
    expect(await patientOf(await reaches(sound, 'delivered'))).toBe(owner.id);
    expect((await reaches(clashing, 'held')).problem).toMatch(
      /other details has this record number/,
    );
    expect((await reaches(unknown, 'held')).problem).toMatch(/no longer has this patient/);
    expect((await reaches(changed, 'held')).problem).toMatch(/has changed since it was saved/);
    const [patient] = (await courier.findPatients('Owner')).items;
    await spool.assign(clashing.id, { patient });
    expect(await patientOf(await reaches(clashing, 'delivered'))).toBe(owner.id);
  });
});

describe('a take', () => {
  const video = randomBytes(PART + 9);
  let agent;
  beforeAll(async () => {
    agent = await addAgent(admin);
  });
  const announce = (take) => agent.send('POST', '/agent/takes', take);
  const newTake = (patient) => takeOf(randomUUID(), patient, video);

  it('is one recording however often it comes, and keeps its files and its patient', async () => {
    const take = newTake(entered({ familyName: 'Once' }));
    const answers = await Promise.all([take, take, take].map(announce));
    expect(new Set(answers.map(({ body }) => body.recordingId)).size).toBe(1);
    expect(answers[0].status).toBe(200);
    expect((await announce(takeOf(take.id, take.patient, randomBytes(9)))).status).toBe(409);
    const moved = await announce({ ...take, patient: entered({ familyName: 'Else' }) });
    expect(moved.body.message).toMatch(/under another patient/);
  });

  it('goes to a namesake only if nothing tells the two apart, and follows a merge', async () => {
    const details = { familyName: 'Namesake', birthDate: '1980-01-02' };
    const known = await admin.post('/patients', details);
    const filedFor = async (patient) => patientOf((await announce(newTake(patient))).body);
    expect(await filedFor(entered(details))).toBe(known.id);
    for (const change of [{ birthDate: '1980-02-01' }, { givenName: 'A' }, { recordNumber: '5' }])
      expect(await filedFor(entered({ ...details, ...change }))).not.toBe(known.id);
    const patient = entered({ familyName: 'Namesake' });
    const duplicateId = await filedFor(patient);
    await admin.post(`/patients/${known.id}/merge`, { duplicateId });
    expect(await filedFor(patient)).toBe(known.id);
  });

  it('does not bring back an erased patient, whose parts go too', async () => {
    const take = newTake(entered({ familyName: 'Erased' }));
    const { body: filed } = await announce(take);
    const path = `/assets/${filed.assets[0].id}/upload`;
    const { wanted } = await agent.post(path, { parts: checksumsOf(video) });
    const put = () =>
      fetch(server.url + wanted[0].url, { method: 'PUT', body: video.subarray(0, PART) });
    const left = () => readdirSync(join(data, 'objects/.parts')).join().includes(filed.recordingId);
    expect([(await put()).status, left()]).toEqual([204, true]);
    await admin.post(`/patients/${await patientOf(filed)}/erase`, { familyName: 'Erased' });
    expect([(await put()).status, left()]).toEqual([404, false]);
    expect((await announce(take)).status).toBe(410);
    expect((await announce(newTake(take.patient))).status).toBe(409);
    expect((await admin.post('/patients/search', { query: 'Erased' })).total).toBe(0);
  });
});

it('has logged no error', () => {
  expect(server.output()).not.toMatch(/error|warn|fail|cannot/i);
});
