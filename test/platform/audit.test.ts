import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { addPerson, addToken, SMALL_STUDY } from '../support/people.js';
import { scratchFolder } from '../support/processes.js';
import { auditRepeatTime, rima, startServer } from '../support/server.js';

// That each route is audited is shown by test/isolation.

const folder = scratchFolder();
const data = join(folder.path, 'data');
const anchors = join(data, 'audit-anchors.json');
const DAY = '2025-03-04';
let server, admin, reader, siteId;

beforeAll(async () => {
  server = await startServer(data, { RIMA_WORKERS: '0' });
  admin = new Client(server.url);
  await admin.post('/setup', ACCOUNT);
  reader = await addPerson(admin, '/site', 'reader', 'Test reader');
  siteId = (await admin.get('/me')).site.id;
});
afterAll(() => server?.stop().finally(folder.remove));

const entries = async (query) => (await admin.get(`/site/audit?${query}`)).items.reverse();
const actions = async (query) => (await entries(query)).map(({ action }) => action);

async function verify() {
  const run = rima(['verify', '--data', data]);
  return { status: await run.ended, output: run.output() };
}

describe('the audit', () => {
  let patient;

  it('says who read, changed and exported a patient, and who was refused', async () => {
    patient = await admin.post('/patients', { familyName: 'Auditname' });
    const path = `/patients/${patient.id}`;
    await reader.post('/patients/search', { query: 'Auditname' });
    await (await addToken(reader, '/site', 'reader')).get(path);
    await admin.ok('PATCH', path, { version: 1, birthDate: '1961-02-03' });
    await reader.send('GET', `${path}/export`);
    await admin.get(`${path}/export`);

    const [byAdmin, byReader] = [{ user: { name: ACCOUNT.name } }, { user: { id: reader.id } }];
    const about = `patientId=${patient.id}`;
    expect(await entries(about)).toMatchObject([
      { ...byAdmin, action: 'patient.create', patientName: 'Auditname' },
      { ...byReader, action: 'patient.search', token: null },
      { ...byReader, action: 'patient.read', token: 'Test script' },
      { ...byAdmin, action: 'patient.change', detail: 'birthDate' },
      { ...byReader, action: 'patient.export', refused: true },
      { ...byAdmin, action: 'patient.export', refused: false },
    ]);
    expect(await actions(`${about}&kind=change`)).toEqual(['patient.create', 'patient.change']);
    expect(await actions(`${about}&kind=read`)).toEqual(['patient.search', 'patient.read']);
    expect(await actions(`${about}&kind=refused`)).toEqual(['patient.export']);
    expect(await actions(`${about}&kind=export&userId=${reader.id}`)).toEqual(['patient.export']);
  });

  it("outlives a patient's erasure, and holds nothing that they told", async () => {
    await admin.post(`/patients/${patient.id}/erase`, { familyName: 'Auditname' });
    const left = await entries(`patientId=${patient.id}`);
    expect(left).toHaveLength(7);
    expect(left.at(-1)).toMatchObject({ action: 'patient.erase', patientName: null });
    expect(JSON.stringify(await server.sql('SELECT * FROM "AuditEntry"'))).not.toMatch(
      /auditname|1961-02/i,
    );
  });

  it('has sign-ins, failed ones too', async () => {
    await new Client(server.url).send('POST', '/auth/sign-in', {
      email: reader.email,
      password: 'wrong',
    });
    expect((await admin.get(`/audit?userId=${reader.id}`)).items).toMatchObject([
      { action: 'user.sign-in', refused: true },
      { action: 'user.sign-in', refused: false, detail: 'invitation' },
    ]);
  });

  it('lets nothing be read or changed that it cannot take down', async () => {
    await server.sql('ALTER TABLE "AuditEntry" ADD CONSTRAINT broken CHECK (false) NOT VALID');
    const answers = [
      await admin.send('POST', '/patients', { familyName: 'Unaudited' }),
      await admin.send('POST', '/patients/search', {}),
    ];
    await server.sql('ALTER TABLE "AuditEntry" DROP CONSTRAINT broken');
    expect(answers.map(({ status }) => status)).toEqual([500, 500]);
    expect(await server.sql(`SELECT FROM "Patient" WHERE "familyName" = 'Unaudited'`)).toEqual([]);
  });

  it("refuses changes even to the database's owner", async () => {
    for (const change of [
      `UPDATE "AuditEntry" SET detail = ''`,
      'DELETE FROM "AuditEntry"',
      'TRUNCATE "AuditEntry"',
    ])
      await expect(server.sql(change)).rejects.toThrow(/never changes/);
  });

  it('takes requests that come at once into one chain, and shows it page by page', async () => {
    const { id } = await admin.post('/patients', { familyName: 'Test' });
    await admin.post('/site/tokens', { name: 'Ü "=1+1"\n\\ 声', role: 'reader' });
    await Promise.all(
      Array.from({ length: 120 }, (_, i) =>
        i % 20 ? reader.post('/patients/search', {}) : admin.post('/studies', SMALL_STUDY),
      ),
    );
    const first = await admin.get('/site/audit');
    const rest = await admin.get(`/site/audit?before=${first.items.at(-1).number}`);
    expect([first.more, rest.more]).toEqual([true, false]);
    const all = [...first.items, ...rest.items].reverse();
    expect(all.map(({ number }) => number)).toEqual(all.map((_, i) => i + 1));
    expect(
      all.filter(
        ({ action, patientIds }) => action === 'patient.search' && patientIds.includes(id),
      ),
    ).toHaveLength(114);
    expect(await verify()).toEqual({
      status: 0,
      output: expect.stringContaining(`Site Voice clinic: intact up to entry ${all.length}.`),
    });
  });

  it('has one entry for a read that is repeated, and one for each that differs or comes later', async () => {
    const [one, other] = [
      await admin.post('/patients', { familyName: 'One' }),
      await admin.post('/patients', { familyName: 'Other' }),
    ];
    const path = `/patients/${one.id}`;
    await Promise.all(Array.from({ length: 30 }, () => reader.get(path)));
    const token = await addToken(reader, '/site', 'reader');
    for (let round = 0; round < 2; round++) {
      for (const user of [reader, admin, token]) await user.get(path);
      await reader.get(`/patients/${other.id}`);
      await reader.get(`${path}/sessions`);
      await admin.get(`${path}/export`);
      await reader.send('GET', '/site/audit');
    }
    const reads = `patientId=${one.id}&kind=read`;
    expect(await actions(reads)).toEqual([...Array(3).fill('patient.read'), 'session.list']);
    expect(await actions(`patientId=${other.id}&kind=read`)).toEqual(['patient.read']);
    expect(await actions(`patientId=${one.id}&kind=export`)).toHaveLength(2);
    expect((await actions('kind=refused')).slice(-2)).toEqual(['audit.read', 'audit.read']);

    await server.sql(auditRepeatTime('1 millisecond'));
    await reader.get(path);
    await server.sql(auditRepeatTime('5 minutes'));
    expect(await actions(reads)).toHaveLength(5);
  });
});

describe('edits of one version that come at once', () => {
  it('save one, and give the others 409', async () => {
    const study = await admin.post('/studies', SMALL_STUDY);
    const recording = await admin.announce({ video: Buffer.from('test') });
    const session = await admin.get(`/sessions/${recording.sessionId}`);
    const patient = `/patients/${session.patientId}`;
    const intervention = await admin.post(`${patient}/interventions`, { kind: 'other', date: DAY });
    const enrolment = await admin.post(`${patient}/enrolments`, {
      ...{ studyId: study.id, armId: study.arms[0].id },
      ...{ consentDate: DAY, consentForm: '1', startDate: DAY },
    });
    const values = ['onset', 'glide', 'other'];
    for (const [table, path, id, field] of [
      ['Patient', 'patients', session.patientId, 'givenName'],
      ['Session', 'sessions', session.id, 'notes'],
      ['Recording', 'recordings', recording.id, 'task'],
      ['Intervention', 'interventions', intervention.id, 'description'],
      ['Enrolment', 'enrolments', enrolment.id, 'consentForm'],
      ['Study', 'studies', study.id, 'name'],
    ]) {
      const stored = async () =>
        (await server.sql(`SELECT * FROM "${table}" WHERE id = $1`, [id]))[0];
      const { version } = await stored();
      const answers = await Promise.all(
        values.map((value) => admin.send('PATCH', `/${path}/${id}`, { version, [field]: value })),
      );
      const statuses = answers.map(({ status }) => status);
      expect(statuses.toSorted(), table).toEqual([200, 409, 409]);
      expect((await stored())[field], table).toBe(values[statuses.indexOf(200)]);
    }
  });
});

describe('rima verify', () => {
  let last;
  const unguarded = (sql) => server.sql(`SET session_replication_role = replica; ${sql}`);
  const entry = (number) => `trail = '${siteId}' AND number = ${number}`;
  const remove = (number) => `DELETE FROM "AuditEntry" WHERE ${entry(number)};`;
  const setHead = (number) => `UPDATE "AuditHead" SET (number, hash) =
    (SELECT number, hash FROM "AuditEntry" WHERE ${entry(number)}) WHERE trail = '${siteId}';`;

  /** What it finds in the site's trail after `sql`, which is then undone. */
  async function faultsAfter(sql) {
    await unguarded(sql);
    const { status, output } = await verify();
    await unguarded(`DELETE FROM "AuditEntry"; INSERT INTO "AuditEntry" TABLE entries;
      DELETE FROM "AuditHead"; INSERT INTO "AuditHead" TABLE heads`);
    expect(status, output).toBe(1);
    expect(output).toMatch(/^Server: intact/m);
    return /^Site Voice clinic: (.*)/m.exec(output)[1];
  }

  beforeAll(async () => {
    await server.sql(
      'CREATE TABLE entries AS TABLE "AuditEntry"; CREATE TABLE heads AS TABLE "AuditHead"',
    );
    [{ number: last }] = await server.sql('SELECT number FROM "AuditHead" WHERE trail = $1', [
      siteId,
    ]);
    rmSync(anchors, { force: true });
  });

  it('finds a change to any column', async () => {
    const changes = [
      `at = at + interval '1 ms'`,
      '"userId" = NULL',
      '"tokenId" = gen_random_uuid()',
      `action = 'other'`,
      'refused = NOT refused',
      '"subjectId" = gen_random_uuid()',
      '"patientIds" = ARRAY[gen_random_uuid()]',
      `detail = 'other'`,
      `hash = ''`,
    ];
    const sql = changes.map(
      (change, i) => `UPDATE "AuditEntry" SET ${change} WHERE ${entry(i + 2)};`,
    );
    // The last change also breaks the link of the entry after it.
    expect(await faultsAfter(sql.join(''))).toBe(
      [2, 3, 4, 5, 6, 7, 8, 9, 10, 11].map((number) => `Entry ${number} was altered.`).join(' '),
    );
  });

  it('finds a removed first, middle and last entry, with no earlier check', async () => {
    expect(await faultsAfter(remove(1) + remove(20) + remove(21) + remove(last))).toBe(
      `Entry 1 was removed. Entries 20 to 21 were removed. Entry ${last} was removed.`,
    );
  });

  it('finds by its anchors what was covered up since the last check, and keeps them', async () => {
    expect((await verify()).status).toBe(0);
    const before = sha256(readFileSync(anchors));
    const cut = remove(last) + setHead(last - 1);
    expect(await faultsAfter(cut)).toBe(`Entry ${last} was removed.`);
    const forged = `SELECT append_audit('${siteId}', NULL, 'other', false, NULL, '{}', '')`;
    expect(await faultsAfter(cut + forged)).toBe(`The chain up to entry ${last} was written anew.`);
    expect(sha256(readFileSync(anchors))).toBe(before);
  });

  it('works on a stopped server, and names a folder that has no database', async () => {
    await server.stop();
    expect(await verify()).toEqual({
      status: 0,
      output: expect.stringContaining(`intact up to entry ${last}.`),
    });
    const run = rima(['verify', '--data', join(folder.path, 'none')]);
    expect(await run.ended).toBe(2);
    expect(run.output()).toMatch(/holds no Rima database/);
  });
});
