import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePhantom } from '@rima/phantom';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { scratchFolder, until } from '../support/processes.js';
import { rima, startServer } from '../support/server.js';

let folder, data, server, user, study;

beforeAll(async () => {
  folder = scratchFolder();
  data = join(folder.path, 'data');
  server = await startServer(data);
  user = new Client(server.url);
  await user.post('/setup', ACCOUNT);
  await until(async () => (await server.sql('SELECT FROM "AnalysisVersion"')).length);
  study = await user.post('/studies', {
    name: 'Test study',
    arms: [{ name: 'Test arm' }],
    timepoints: [0, 42].map((day) => ({ name: `Day ${day}`, day, daysBefore: 7, daysAfter: 7 })),
  });
});
afterAll(async () => {
  await server?.stop();
  folder?.remove();
});

const add = (familyName, details = {}) => user.post('/patients', { familyName, ...details });
const addSession = ({ id }, date, details = {}) =>
  user.post(`/patients/${id}/sessions`, { date, ...details });
const list = async ({ id }, part) => (await user.get(`/patients/${id}/${part}`)).items;
const search = (query, filters = {}) => user.post('/patients/search', { query, ...filters });
const namesFor = async (query, filters) =>
  (await search(query, filters)).items.map(({ familyName }) => familyName);
const merge = (kept, duplicate) =>
  user.send('POST', `/patients/${kept.id}/merge`, { duplicateId: duplicate.id });
const enrol = ({ id }) =>
  user.post(`/patients/${id}/enrolments`, {
    studyId: study.id,
    armId: study.arms[0].id,
    consentDate: '2025-01-01',
    consentForm: '1',
    startDate: '2025-01-10',
  });
const withdraw = ({ id, version }) =>
  user.ok('PATCH', `/enrolments/${id}`, {
    version,
    withdrawal: { date: '2025-01-02', keepData: false },
  });
const visitsOf = async (patient) =>
  (await list(patient, 'enrolments'))[0].visits.map(({ sessionId }) => sessionId);
const announce = ({ id }, bytes = 1) =>
  user.post(`/sessions/${id}/recordings`, { fps: 2000, video: { fileName: 'take.mp4', bytes } });
async function record(session) {
  const { id, assets } = await announce(session);
  await user.ok('PUT', `/assets/${assets[0].id}/content`, Buffer.from('x'));
  return user.get(`/recordings/${id}`);
}
const refusal = (status, cause) => ({ status, body: { message: expect.stringContaining(cause) } });

describe('the lookup', () => {
  const ODD_NAMES = ["O'Neil", '=1+1', '<b>x</b>', '100%_\\', 'Иванов'];

  beforeAll(async () => {
    const details = { givenName: 'Anna', birthDate: '1980-02-13', recordNumber: 'AB-00471' };
    const first = await add('Müller', details);
    const second = await add('Mueller', { givenName: 'Bert', birthDate: '1975-03-04' });
    await add('Muller', { givenName: 'Cleo', birthDate: '1975-04-03' });
    await add('Müllerschön');
    await add('Miller');
    for (const name of ODD_NAMES) await add(name);
    await addSession(first, '2024-05-01', { diagnoses: ['polyp', 'nodules'] });
    await addSession(second, '2024-06-01', { diagnoses: ['nodules'] });
    await enrol(second);
  });

  it.each(['Müller', 'MUELLER', 'muller'])('ranks the matches of %s', async (query) => {
    const { items, total, more } = await search(query);
    expect(items.map(({ familyName, match }) => `${familyName} ${match}`)).toEqual([
      'Mueller exact',
      'Müller exact',
      'Muller exact',
      'Müllerschön start',
      'Miller similar',
    ]);
    expect([total, more]).toEqual([5, false]);
  });

  it.each([
    ['anna mü', ['Müller']],
    ['Mülelr, Anan', ['Müller']],
    ['Mollar Anna', ['Müller']],
    ['13. Februar 1980', ['Müller']],
    ['1980-0', ['Müller']],
    ['3/4/75', ['Mueller', 'Muller']],
    ['cleo 3.4.', ['Muller']],
    ['471', ['Müller']],
    ['ab-004', ['Müller']],
    ['AB-00472', []],
    ['oneil', ["O'Neil"]],
    ['ivanov', ['Иванов']],
    ['%', []],
    ['_', []],
    ['M_ll%r (.*', []],
    ...ODD_NAMES.map((name) => [name, [name]]),
  ])('answers %s', async (query, names) => expect(await namesFor(query)).toEqual(names));

  it.each(['', 'mu'])('filters the query "%s"', async (query) => {
    const names = async (filters) => (await namesFor(query, filters)).sort();
    expect(await names({ diagnosis: 'nodules' })).toEqual(['Mueller', 'Müller']);
    expect(await names({ diagnosis: 'polyp' })).toEqual(['Müller']);
    expect(await names({ visitFrom: '2024-06-01' })).toEqual(['Mueller']);
    expect(await names({ visitTo: '2024-05-01' })).toEqual(['Müller']);
    expect(await names({ studyId: study.id })).toEqual(['Mueller']);
    expect(await names({ studyId: study.id, diagnosis: 'polyp' })).toEqual([]);
  });

  it('pages through each match once, and says when it stopped counting', async () => {
    const many = (from, to) =>
      Array.from({ length: to - from }, (_, i) => `Pagertest-Pagerfall,N${from + i}`);
    const sendAll = (rows) =>
      user.post(
        '/patients/import?duplicates=add',
        Buffer.from(['Surname,MRN', ...rows].join('\n')),
      );
    await sendAll(many(0, 240));
    const pages = [await search('pager', { limit: 200 }), await search('pager', { offset: 200 })];
    expect(pages[0]).toMatchObject({ total: 240, more: false });
    expect(new Set(pages.flatMap(({ items }) => items.map(({ id }) => id))).size).toBe(240);
    await sendAll(many(240, 260));
    expect(await search('pager')).toMatchObject({ total: 250, more: true });
  });

  it('follows a change of name', async () => {
    const { id, version } = await add('Beforetest');
    await user.ok('PATCH', `/patients/${id}`, { version, familyName: 'Renamedcase' });
    expect([await namesFor('Beforetest'), await namesFor('renamed')]).toEqual([
      [],
      ['Renamedcase'],
    ]);
  });

  it('warns of a likely duplicate, and refuses a record number in use', async () => {
    const like = async (givenName) => {
      const details = { familyName: 'Muler', givenName, birthDate: '1980-02-13' };
      return (await user.post('/patients/duplicates', details)).items;
    };
    expect(await like('Ana')).toMatchObject([{ recordNumber: 'AB-00471' }]);
    expect(await like('Twin')).toEqual([]);
    expect(
      await user.send('POST', '/patients', { familyName: 'Test', recordNumber: 'AB-00471' }),
    ).toMatchObject(refusal(409, 'record number'));
  });
});

describe('merging', () => {
  it('keeps all that both records held', async () => {
    const kept = await add('Kepttest', { givenName: 'Dora', recordNumber: 'K1' });
    const details = { birthDate: '1960-07-21', recordNumber: 'K2', sex: 'female' };
    const duplicate = await add('Maidenname', details);
    const own = await addSession(kept, '2025-02-21', { ratings: { vhi10: 3 } });
    const other = await addSession(duplicate, '2025-01-10', { notes: 'Test note' });
    const recording = await record(other);
    const { pseudonym } = await enrol(duplicate);
    const therapy = { kind: 'therapy', date: '2025-01-11' };
    await user.post(`/patients/${duplicate.id}/interventions`, therapy);

    const { body: merged } = await merge(kept, duplicate);
    expect(merged).toMatchObject({ ...details, familyName: 'Kepttest', recordNumber: 'K1' });
    expect(await list(kept, 'sessions')).toMatchObject([own, { notes: 'Test note' }]);
    expect((await user.get(`/recordings/${recording.id}`)).sessionId).toBe(other.id);
    expect(await list(kept, 'interventions')).toMatchObject([therapy]);
    expect(await list(kept, 'enrolments')).toMatchObject([{ pseudonym }]);
    expect(await visitsOf(kept)).toEqual([other.id, own.id]);
    for (const query of ['Maidenname', 'K2']) expect(await namesFor(query)).toEqual(['Kepttest']);
    expect(await list(kept, 'duplicates')).toEqual([]);

    expect((await user.get(`/patients/${duplicate.id}`)).mergedIntoId).toBe(kept.id);
    expect(await merge(duplicate, kept)).toMatchObject(refusal(409, 'has been merged'));
    expect(await merge(kept, kept)).toMatchObject(refusal(400, 'themselves'));

    const change = { version: merged.version, recordNumber: 'K2' };
    expect((await user.ok('PATCH', `/patients/${kept.id}`, change)).recordNumber).toBe('K2');
    expect(await namesFor('K1')).toEqual(['Kepttest']);
  });

  it('waits until the second enrolment in a study is withdrawn, and keeps that too', async () => {
    const [kept, duplicate] = [await add('Twicetest'), await add('Twicetest')];
    const session = await addSession(duplicate, '2025-01-10', { ratings: { vhi10: 20 } });
    const [first, second] = [await enrol(kept), await enrol(duplicate)];
    expect(await merge(kept, duplicate)).toMatchObject(refusal(409, second.pseudonym));
    expect(await list(duplicate, 'sessions')).toHaveLength(1);

    await withdraw(second);
    expect((await merge(kept, duplicate)).status).toBe(200);
    expect(await list(kept, 'enrolments')).toMatchObject([{ id: first.id }]);
    expect(await visitsOf(kept)).toEqual([session.id, null]);
    expect(await list(duplicate, 'enrolments')).toMatchObject([{ id: second.id }]);
  });

  it('lets only one of two opposite merges through', async () => {
    const [a, b] = [await add('Racetest'), await add('Racetest')];
    const answers = await Promise.all([merge(a, b), merge(b, a)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(await namesFor('Racetest')).toHaveLength(1);
  });
});

describe('sessions and interventions', () => {
  it('moves a recording to the right patient, and the study visit with it', async () => {
    const [wrong, right] = [await add('Wrongtest'), await add('Righttest')];
    for (const patient of [wrong, right]) await enrol(patient);
    const [from, to] = [
      await addSession(wrong, '2025-01-10'),
      await addSession(right, '2025-01-10'),
    ];
    const { id, version } = await record(from);
    const remove = () => user.send('DELETE', `/sessions/${from.id}?version=${from.version}`);
    expect(await remove()).toMatchObject(refusal(409, 'Move them first'));
    expect(await visitsOf(wrong)).toEqual([from.id, null]);

    await user.ok('PATCH', `/recordings/${id}`, { version, sessionId: to.id });
    expect([await visitsOf(wrong), await visitsOf(right)]).toEqual([
      [null, null],
      [to.id, null],
    ]);
    expect(await list(right, 'sessions')).toMatchObject([{ recordingCount: 1 }]);
    expect((await remove()).status).toBe(204);
  });

  it('moves a visit to the timepoint of its corrected date', async () => {
    const patient = await add('Datetest');
    await enrol(patient);
    const { id } = await addSession(patient, '2025-01-15', { ratings: { 'grbas.grade': 0 } });
    await user.ok('PATCH', `/sessions/${id}`, { version: 1, date: '2025-02-15' });
    expect(await visitsOf(patient)).toEqual([null, id]);

    const [enrolment] = await list(patient, 'enrolments');
    const unlink = { version: enrolment.version, visits: { [study.timepoints[1].id]: null } };
    await user.ok('PATCH', `/enrolments/${enrolment.id}`, unlink);
    await user.ok('PATCH', `/sessions/${id}`, { version: 2, notes: 'Not for the study' });
    expect(await visitsOf(patient)).toEqual([null, null]);
  });

  it('saves one of two edits of the same version, and nothing else with it', async () => {
    const patient = await add('Edittest', { givenName: 'Eda', birthDate: '1990-01-01' });
    const details = { diagnoses: ['cyst'], ratings: { vhi10: 40 } };
    const session = await addSession(patient, '2025-03-01', details);
    const course = { kind: 'therapy', date: '2025-03-01', endDate: '2025-04-01' };
    const therapy = await user.post(`/patients/${patient.id}/interventions`, course);
    for (const [route, before, field] of [
      ['patients', patient, 'familyName'],
      ['sessions', session, 'notes'],
      ['interventions', therapy, 'description'],
    ]) {
      const edit = (text) =>
        user.send('PATCH', `/${route}/${before.id}`, { version: 1, [field]: text });
      const answers = await Promise.all(['Edit one', 'Edit two'].map(edit));
      const [saved, refused] = answers.sort((a, b) => a.status - b.status);
      expect(saved.body).toEqual({
        ...before,
        version: 2,
        [field]: expect.stringMatching(/^Edit /),
      });
      expect(refused).toMatchObject(refusal(409, 'Someone else has changed'));
    }
    for (const path of [`/sessions/${session.id}`, `/interventions/${therapy.id}`]) {
      expect((await user.send('DELETE', `${path}?version=1`)).status).toBe(409);
      expect((await user.send('DELETE', `${path}?version=2`)).status).toBe(204);
    }
  });

  it.each([
    ['sessions', { ratings: { vhi10: 41 } }, 'from 0 to 40'],
    ['sessions', { ratings: { 'grbas.grade': 1.5 } }, 'whole number'],
    ['sessions', { date: '2025-02-30' }, 'must be a date'],
    ['sessions', { notes: 'a\0b' }, 'not text'],
    ['interventions', { kind: 'therapy', endDate: '2025-02-28' }, 'ends before it starts'],
  ])('refuses %s with %j', async (part, details, cause) => {
    const patient = await add('Refusaltest');
    const body = { date: '2025-03-01', ...details };
    expect(await user.send('POST', `/patients/${patient.id}/${part}`, body)).toMatchObject(
      refusal(400, cause),
    );
    expect(await list(patient, part)).toEqual([]);
  });
});

describe('the import', () => {
  const send = (ending, file) => user.send('POST', `/patients/import${ending}`, Buffer.from(file));

  it('previews, asks, adds, and adds nothing the second time', async () => {
    await add('Holdertest', { recordNumber: '0900' });
    const file = `Name;Vorname;Geburtsdatum;Pat.-Nr.
Importtest;Finn;02.03.1950;00901
Importtest;Gil;05.06.1951;
Importtest;Gil;05.06.1951;
Improttest;Finn;02.03.1950;
Importtest;Hal;;0900`;
    expect((await send('/preview', file)).body.questions).toMatchObject([{ option: 'dateOrder' }]);
    expect(await send('', file)).toMatchObject(refusal(400, 'Set dateOrder to'));
    const { rows } = (await send('/preview?dateOrder=day-first', file)).body;
    expect(rows.map(({ status }) => status).join()).toBe('new,new,known,duplicate,problem');
    expect(await namesFor('Importtest')).toEqual([]);

    const twice = async (options) => {
      const answers = await Promise.all([send(options, file), send(options, file)]);
      return answers.map(({ body }) => body.added).sort();
    };
    expect(await twice('?dateOrder=day-first')).toEqual([0, 2]);
    expect(await twice('?dateOrder=day-first&duplicates=add')).toEqual([0, 1]);
    expect((await search('901')).items).toMatchObject([
      { givenName: 'Finn', birthDate: '1950-03-02', recordNumber: '00901' },
    ]);
  });

  it('refuses a file that is empty or over the limit', async () => {
    expect(await send('/preview', '')).toMatchObject(refusal(400, 'empty'));
    expect(await send('/preview', Buffer.alloc(10e6 + 1))).toMatchObject(refusal(413, '10 MB'));
  });
});

describe("one patient's data", () => {
  const NAME = `=1+1 <b>O'Neil</b> "Ü"`;
  let patient, duplicate, video, recording, analysis, bystander, ids;
  let earlier = [];

  const objects = () =>
    readdirSync(join(data, 'objects'), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => join(parentPath, name))
      .filter((path) => !earlier.includes(path));

  async function tablesThatHold(texts) {
    const names = await server.sql(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`);
    const found = names.map(
      ({ tablename }) => `SELECT '${tablename}' AS name FROM "${tablename}" t WHERE t::text ~ $1`,
    );
    const rows = await server.sql(`${found.join(' UNION ')} ORDER BY 1`, [texts.join('|')]);
    return rows.map(({ name }) => name);
  }

  beforeAll(async () => {
    earlier = objects();
    [patient, duplicate] = [await add(NAME), await add('Erasedalias')];
    const enrolments = [await enrol(patient), await withdraw(await enrol(duplicate))];
    const session = await addSession(duplicate, '2025-01-10', { notes: NAME });
    await user.post(`/patients/${patient.id}/interventions`, {
      kind: 'surgery',
      date: '2025-01-11',
    });
    const size = { width: 128, height: 128 };
    const phantom = await writePhantom(folder.path, { f0: 200, fps: 2000, frames: 120, ...size });
    video = readFileSync(phantom.video);
    const { id, assets } = await announce(session, video.length);
    await user.ok('PUT', `/assets/${assets[0].id}/content`, video);
    recording = await user.get(`/recordings/${id}`);
    analysis = await user.finished(recording.analyses[0]);
    await merge(patient, duplicate);
    const review = { version: 0, accepted: false, reason: 'Test reason' };
    await user.post(`/studies/${study.id}/analyses/${analysis.id}/review`, review);
    ids = [patient, duplicate, session, recording, analysis, ...enrolments].map(({ id }) => id);

    bystander = await user.announce({ video: Buffer.from('a'), audio: Buffer.from('b') });
    await user.ok('PUT', `/assets/${bystander.assets[0].id}/content`, Buffer.from('a'));
  });

  it('are exported whole', async () => {
    const files = unzipSync(await user.get(`/patients/${patient.id}/export`));
    expect(JSON.parse(strFromU8(files['patient.json']))).toMatchObject({
      patient: { familyName: NAME },
      mergedRecords: [{ familyName: 'Erasedalias' }],
      sessions: [{ notes: NAME }],
      interventions: [{ kind: 'surgery' }],
      enrolments: [{ withdrawal: null }, { withdrawal: { keepData: false } }],
      recordings: [{ id: recording.id, analyses: [{ reviews: [{ reason: 'Test reason' }] }] }],
    });
    const base = `recordings/${recording.id}`;
    expect(sha256(files[`${base}/video.mp4`])).toBe(sha256(video));
    const result = JSON.parse(strFromU8(files[`${base}/analyses/${analysis.id}/result.json`]));
    expect(result.parameters).toEqual(analysis.result.parameters);
    // The archive also has patient.json, and the store the bystander's file. Equal files are stored once.
    expect(new Set(Object.values(files).map(sha256)).size).toBe(objects().length);
  });

  it('are erased from every table and the store, even in a locked study', async () => {
    const erase = (familyName) =>
      user.send('POST', `/patients/${patient.id}/erase`, { familyName });
    await user.post(`/studies/${study.id}/lock`);
    expect(await erase('Other')).toMatchObject(refusal(400, 'nothing was erased'));
    expect(await tablesThatHold(ids)).toEqual(
      expect.arrayContaining(['LockedRecord', 'Measurement', 'PatientTerm', 'Review', 'Visit']),
    );

    expect((await erase(NAME)).status).toBe(204);
    expect(await tablesThatHold(ids)).toEqual(['AuditEntry']);
    expect(await tablesThatHold(['(?i)erasedalias', 'Neil</b>'])).toEqual([]);
    expect(objects()).toHaveLength(1);
    expect((await user.get(`/recordings/${bystander.id}`)).assets[0].stored).toBe(true);
    expect((await user.send('GET', `/patients/${patient.id}`)).status).toBe(404);
    const verify = rima(['verify', '--data', data]);
    expect(await verify.ended, verify.output()).toBe(0);
  });
});
