import { randomUUID } from 'node:crypto';
import { checksumsOf, takeOf } from '../support/agents.js';
import { ACCOUNT } from '../support/client.js';
import { ONE_NOTE, shortTake } from '../support/exercises.js';
import { addToken, secretOf, SMALL_STUDY } from '../support/people.js';
import { DAY, enrolmentIn } from './world.js';

const ADMINS = ['admin'];
const CLINICIANS = [...ADMINS, 'clinician', 'clinicianToken'];
const SITE = [...CLINICIANS, 'reader', 'readerToken'];
const AGENTS = ['agent'];
const COORDINATORS = ['coordinator'];
const STAFF = [...COORDINATORS, 'analyst', 'analystToken'];
const RATERS = ['rater'];
const OPERATORS = ['operator'];
const PEOPLE = ['admin', 'clinician', 'reader', 'coordinator', 'analyst', 'rater', 'operator'];

/** These need no sign-in. test/platform tries the secrets that they take instead. */
export const PUBLIC = [
  'GET /health',
  'GET /ready',
  'GET /metrics',
  'GET /objects',
  'PUT /objects/parts',
  'POST /agent/pair',
  'GET /setup',
  'POST /setup',
  'POST /auth/sign-in',
  'POST /auth/invitation',
  'POST /auth/join',
  'POST /auth/reset',
  'POST /auth/sso',
  'GET /auth/sso/callback',
  'GET /fhir/metadata',
  'GET /fhir/CodeSystem',
  'GET /fhir/CodeSystem/{name}',
];

/** For all who are signed in. They hold nothing of others, and are not audited. */
export const SIGNED_IN = ['GET /me', 'GET /parameters', 'POST /auth/sign-out'];

export const UNAUDITED = ['POST /agent/heartbeat'];

let count = 0;
const address = () => `invited-${count++}@example.org`;
const LIST = Buffer.from('Family name,Given name\nImported,Test\n');
const ANNOUNCED = { video: { fileName: 'take.mp4', bytes: 4 } };
const IMPORTED = {
  key: '1'.repeat(64),
  patient: { familyName: 'From an archive' },
  date: DAY,
  imported: { version: 1, from: 'folder' },
  files: [{ ...ANNOUNCED.video, role: 'video', sha256: '2'.repeat(64) }],
};

const patient = (at) => at.admin.post('/patients', { familyName: 'Test' });
const intervention = (at) =>
  at.admin.post(`/patients/${at.patient.id}/interventions`, { kind: 'other', date: DAY });
const versionOf = async (by, path) => (await by.get(path)).version;
const ratingItem = async (at) => (await at.rater.get(`${at.path}/ratings`)).items[0];

async function invitation(by, place, role) {
  const email = address();
  await by.post(`${place}/invitations`, { email, role });
  return (await by.get(`${place}/people`)).invitations.find((sent) => sent.email === email).id;
}

/** Gives the spare person a place, if they have none there. */
async function member({ spare }, by, place, role) {
  if (!(await by.get(`${place}/people`)).members.some(({ id }) => id === spare.id)) {
    const link = await by.post(`${place}/invitations`, { email: spare.email, role });
    await spare.post('/auth/join', { secret: secretOf(link) });
  }
  return spare.id;
}
const siteMember = (at) => member(at, at.admin, '/site', 'reader');
const studyMember = (at) => member(at, at.coordinator, at.path, 'analyst');

const plain = (body?) => () => ({ body });
const of = (thing, body?) => (at) => ({ params: [at[thing].id], body });
const inStudy =
  (query = '', body?) =>
  (at) => ({ params: [at.study.id], query, body });
const shortClip = (at) => ({ params: [at.analysis.id], query: 'end=1' });
const fhirSearches = (type) => ({
  [`GET /fhir/${type}`]: [SITE, () => ({ query: '_count=500' })],
  [`POST /fhir/${type}/_search`]: [SITE, () => ({ query: '_count=500' })],
});
const unlock = (at) => at.coordinator.send('POST', `${at.path}/unlock`, { reason: 'Test' });

/**
 * Each route: who may use it, and a request that succeeds for them. `params` fill the path in
 * order, `after` undoes what would be in the way of other routes, and `chosen` is an id that the
 * sender makes up.
 */
export const ROUTES = {
  'POST /me/password': [PEOPLE, plain({ current: ACCOUNT.password, password: ACCOUNT.password })],
  'GET /me/tokens': [PEOPLE, plain()],
  'DELETE /me/tokens/{id}': [
    ADMINS,
    async (at) => ({ params: [(await addToken(at.admin, '/site', 'reader')).id] }),
  ],

  'GET /sites': [OPERATORS, plain()],
  'POST /sites': [OPERATORS, plain({ name: 'Test site', adminEmail: address() })],
  'POST /sites/{id}/invitations': [
    OPERATORS,
    (at) => ({ params: [at.siteId], body: { email: address(), role: 'reader' } }),
  ],
  'GET /users': [OPERATORS, plain()],
  'POST /users/{id}/password-reset': [OPERATORS, of('reader')],
  'GET /audit': [OPERATORS, plain()],
  'GET /operations': [OPERATORS, plain()],
  'POST /operations/retry': [OPERATORS, plain({ fault: 'server' })],
  'POST /operations/cancel-bulk': [OPERATORS, plain()],

  'GET /site/people': [ADMINS, plain()],
  'GET /site/audit': [ADMINS, (at) => ({ query: `patientId=${at.patient.id}` })],
  'POST /site/invitations': [ADMINS, () => ({ body: { email: address(), role: 'reader' } })],
  'DELETE /site/invitations/{id}': [
    ADMINS,
    async (at) => ({ params: [await invitation(at.admin, '/site', 'reader')] }),
  ],
  'PATCH /site/members/{id}': [
    ADMINS,
    async (at) => ({ params: [await siteMember(at)], body: { role: 'clinician' } }),
  ],
  'DELETE /site/members/{id}': [ADMINS, async (at) => ({ params: [await siteMember(at)] })],
  'POST /site/members/{id}/password-reset': [ADMINS, of('reader')],
  'POST /site/tokens': [['admin', 'clinician', 'reader'], plain({ name: 'Test', role: 'reader' })],
  'DELETE /site/tokens/{id}': [
    ADMINS,
    async (at) => ({ params: [(await addToken(at.reader, '/site', 'reader')).id] }),
  ],
  'GET /site/studies': [SITE, plain()],
  'GET /site/visits': [SITE, plain()],
  'POST /site/reference-ranges': [
    SITE,
    (at) => ({ body: { task: 'sustained-habitual', studyId: at.privateStudy.id } }),
  ],
  'GET /site/worklist': [SITE, plain()],
  'GET /site/corrected-frames': [ADMINS, plain()],
  'GET /site/models': [SITE, plain()],
  'POST /site/models': [ADMINS, () => ({ query: 'name=Test', body: Buffer.from('test') })],
  'POST /site/models/active': [ADMINS, (at) => ({ body: { modelId: at.model.id } })],
  'POST /sample': [CLINICIANS, plain()],

  'GET /site/agents': [ADMINS, plain()],
  'POST /site/agents': [ADMINS, plain({ name: 'Test' })],
  'DELETE /site/agents/{id}': [
    ADMINS,
    async (at) => ({ params: [(await at.admin.post('/site/agents', { name: 'Test' })).id] }),
  ],
  'POST /agent/heartbeat': [
    AGENTS,
    plain({ waitingTakes: 0, waitingBytes: 0, heldTakes: 0, freeBytes: 0, isDiskLow: true }),
  ],
  'POST /agent/patients/search': [AGENTS, plain({ query: '' })],
  'POST /agent/patients': [AGENTS, plain({ familyName: 'Test' })],
  'POST /agent/takes': [
    AGENTS,
    async (at) => {
      const chosen = randomUUID();
      const known = { id: (await patient(at)).id, familyName: 'Test', isNew: false };
      return { chosen, body: takeOf(chosen, known, Buffer.from('test')) };
    },
  ],
  'GET /agent/takes/{id}': [AGENTS, of('take')],

  'POST /patients': [CLINICIANS, plain({ familyName: 'Test' })],
  'POST /patients/search': [SITE, plain({ limit: 200 })],
  'POST /patients/duplicates': [CLINICIANS, plain({ familyName: 'Southpatient' })],
  'POST /patients/import': [CLINICIANS, plain(LIST)],
  'POST /patients/import/preview': [CLINICIANS, plain(LIST)],
  'GET /patients/{id}': [SITE, of('patient')],
  'PATCH /patients/{id}': [
    CLINICIANS,
    async (at) => ({ params: [(await patient(at)).id], body: { version: 1, sex: 'other' } }),
  ],
  'GET /patients/{id}/duplicates': [SITE, of('patient')],
  'POST /patients/{id}/merge': [
    CLINICIANS,
    async (at) => ({
      params: [(await patient(at)).id],
      body: { duplicateId: (await patient(at)).id },
    }),
  ],
  'GET /patients/{id}/export': [ADMINS, of('patient')],
  'POST /patients/{id}/erase': [
    ADMINS,
    async (at) => ({ params: [(await patient(at)).id], body: { familyName: 'Test' } }),
  ],
  'GET /patients/{id}/course': [SITE, of('patient')],
  'GET /patients/{id}/comparison': [
    SITE,
    (at) => ({ params: [at.patient.id], query: `from=${at.session.id}&to=${at.laterSession.id}` }),
  ],

  'GET /patients/{id}/sessions': [SITE, of('patient')],
  'POST /patients/{id}/sessions': [CLINICIANS, of('patient', { date: '2025-07-01' })],
  'GET /sessions/{id}': [SITE, of('session')],
  'PATCH /sessions/{id}': [
    CLINICIANS,
    async (at) => ({
      params: [(await at.admin.newSession()).id],
      body: { version: 1, notes: 'Test' },
    }),
  ],
  'DELETE /sessions/{id}': [
    CLINICIANS,
    async (at) => ({ params: [(await at.admin.newSession()).id], query: 'version=1' }),
  ],

  'GET /patients/{id}/interventions': [SITE, of('patient')],
  'POST /patients/{id}/interventions': [CLINICIANS, of('patient', { kind: 'other', date: DAY })],
  'PATCH /interventions/{id}': [
    CLINICIANS,
    async (at) => ({
      params: [(await intervention(at)).id],
      body: { version: 1, kind: 'therapy' },
    }),
  ],
  'DELETE /interventions/{id}': [
    CLINICIANS,
    async (at) => ({ params: [(await intervention(at)).id], query: 'version=1' }),
  ],

  'GET /sessions/{id}/recordings': [SITE, of('session')],
  'POST /sessions/{id}/recordings': [CLINICIANS, of('laterSession', ANNOUNCED)],
  'GET /recordings/{id}': [SITE, of('recording')],
  'PATCH /recordings/{id}': [
    CLINICIANS,
    async (at) => ({
      params: [(await at.admin.announce({}, ANNOUNCED)).id],
      body: { version: 1, sessionId: at.laterSession.id },
    }),
  ],
  'POST /recordings/{id}/seen': [CLINICIANS, of('recording', { seen: false })],
  'PUT /assets/{id}/content': [
    CLINICIANS,
    async (at) => ({
      params: [(await at.admin.announce({}, ANNOUNCED)).assets[0].id],
      body: Buffer.from('test'),
    }),
  ],
  'POST /assets/{id}/upload': [
    [...CLINICIANS, ...AGENTS],
    async (at) => ({
      params: [(await at.admin.announce({}, ANNOUNCED)).assets[0].id],
      body: { parts: checksumsOf(Buffer.from('test')) },
    }),
  ],
  'GET /assets/{id}/content': [SITE, (at) => ({ params: [at.recording.assets[0].id] })],
  'POST /recordings/{id}/analyses': [
    CLINICIANS,
    async (at) => ({
      params: [(await at.admin.upload({ video: Buffer.from('test') })).id],
      body: {},
    }),
  ],
  'GET /analyses/{id}': [SITE, of('analysis')],
  'POST /analyses/{id}/cancel': [
    CLINICIANS,
    async (at) => ({
      params: [(await at.admin.upload({ video: Buffer.from('test') })).analyses[0].id],
    }),
  ],
  'GET /analyses/{id}/exports/{format}': [SITE, (at) => ({ params: [at.analysis.id, 'hdf5'] })],
  'POST /imports/preview': [CLINICIANS, () => ({ body: IMPORTED })],
  'POST /imports': [CLINICIANS, () => ({ body: IMPORTED })],
  'GET /analyses/{id}/previous': [SITE, of('analysis')],
  'GET /analyses/{id}/report.pdf': [SITE, of('analysis')],
  'GET /analyses/{id}/clip.mp4': [SITE, (at) => ({ params: [at.analysis.id], query: 'end=2' })],
  'GET /analyses/{id}/files/{name}': [
    SITE,
    (at) => ({ params: [at.analysis.id, 'parameters.csv'] }),
  ],

  'GET /analyses/{id}/dicom': [SITE, of('analysis')],
  'GET /analyses/{id}/report.dcm': [SITE, of('analysis')],
  'GET /analyses/{id}/clip.dcm': [SITE, shortClip],
  'POST /analyses/{id}/archive/report': [CLINICIANS, of('analysis')],
  'POST /analyses/{id}/archive/clip': [CLINICIANS, shortClip],

  'POST /exercises/plan': [CLINICIANS, plain({ score: 'scale', range: ONE_NOTE.range })],
  'POST /exercises/sound': [CLINICIANS, plain(ONE_NOTE)],
  'POST /sessions/{id}/exercise-takes': [CLINICIANS, of('session', shortTake())],
  'GET /sessions/{id}/exercise-takes': [SITE, of('session')],
  'GET /patients/{id}/exercise-takes': [SITE, of('patient')],
  'GET /exercise-takes/{id}': [SITE, of('sung')],
  'GET /exercise-takes/{id}/audio': [SITE, of('sung')],
  'POST /exercise-takes/{id}/measure': [CLINICIANS, of('sung')],
  'PATCH /exercise-takes/{id}': [
    CLINICIANS,
    async (at) => {
      const version = await versionOf(at.admin, `/exercise-takes/${at.sung.id}`);
      return { params: [at.sung.id], body: { version, sessionId: at.session.id, excluded: true } };
    },
  ],

  ...fhirSearches('Patient'),
  ...fhirSearches('Encounter'),
  ...fhirSearches('Observation'),
  ...fhirSearches('DiagnosticReport'),
  ...fhirSearches('Media'),
  'GET /fhir/Patient/{id}': [SITE, of('patient')],
  'GET /fhir/Encounter/{id}': [SITE, of('session')],
  'GET /fhir/DiagnosticReport/{id}': [SITE, of('recording')],
  'GET /fhir/Media/{id}': [SITE, (at) => ({ params: [at.recording.assets[0].id] })],
  'GET /fhir/Observation/{id}.{key}': [
    SITE,
    async (at) => {
      const { result } = JSON.parse(
        await at.admin.get(`/fhir/DiagnosticReport/${at.recording.id}`),
      );
      return { params: result[0].reference.split('/')[1].split('.') };
    },
  ],

  'GET /patients/{id}/enrolments': [SITE, of('patient')],
  'POST /patients/{id}/enrolments': [
    CLINICIANS,
    async (at) => ({ params: [(await patient(at)).id], body: enrolmentIn(at.privateStudy) }),
  ],
  'PATCH /enrolments/{id}': [
    CLINICIANS,
    async (at) => {
      const [{ id, version, armId }] = (await at.admin.get(`/patients/${at.patient.id}/enrolments`))
        .items;
      const visits = { [at.study.timepoints[0].id]: at.session.id };
      return { params: [id], body: { version, armId, visits } };
    },
  ],

  'POST /studies': [ADMINS, plain(SMALL_STUDY)],
  'GET /studies/{id}': [STAFF, inStudy()],
  'PATCH /studies/{id}': [
    COORDINATORS,
    async (at) => {
      const { arms, timepoints } = at.study;
      const version = await versionOf(at.coordinator, at.path);
      return { params: [at.study.id], body: { version, arms, timepoints } };
    },
  ],
  'GET /studies/{id}/possible-sites': [COORDINATORS, inStudy()],
  'GET /studies/{id}/audit': [COORDINATORS, inStudy()],
  'GET /studies/{id}/dashboard': [STAFF, inStudy()],
  'GET /studies/{id}/participants': [STAFF, inStudy()],
  'GET /studies/{id}/takes': [STAFF, inStudy()],
  'GET /studies/{id}/results': [STAFF, inStudy('outcome=gaw.f0')],
  'GET /studies/{id}/agreement': [STAFF, inStudy()],
  'GET /studies/{id}/export': [STAFF, inStudy('format=csv')],
  'POST /studies/{id}/reanalyse': [COORDINATORS, inStudy()],
  'POST /studies/{id}/lock': [
    COORDINATORS,
    (at) => ({ params: [at.study.id], after: () => unlock(at) }),
  ],
  'POST /studies/{id}/unlock': [
    COORDINATORS,
    async (at) => {
      await at.coordinator.send('POST', `${at.path}/lock`);
      return { params: [at.study.id], body: { reason: 'Test' }, after: () => unlock(at) };
    },
  ],
  'GET /studies/{id}/analyses/{analysisId}': [
    STAFF,
    (at) => ({ params: [at.study.id, at.analysis.id] }),
  ],
  'GET /studies/{id}/analyses/{analysisId}/files/{name}': [
    STAFF,
    (at) => ({ params: [at.study.id, at.analysis.id, 'view.json'] }),
  ],
  'POST /studies/{id}/analyses/{analysisId}/review': [
    STAFF,
    async (at) => {
      const { reviewVersion } = await at.analyst.get(`${at.path}/analyses/${at.analysis.id}`);
      return {
        params: [at.study.id, at.analysis.id],
        body: { accepted: true, version: reviewVersion },
      };
    },
  ],
  'GET /studies/{id}/ratings': [RATERS, inStudy()],
  'GET /studies/{id}/ratings/{item}/files/{name}': [
    RATERS,
    async (at) => ({ params: [at.study.id, (await ratingItem(at)).id, 'frames.bin'] }),
  ],
  'POST /studies/{id}/ratings/{item}': [
    RATERS,
    async (at) => {
      const { id, version } = await ratingItem(at);
      return { params: [at.study.id, id], body: { scores: { 'grbas.grade': 2 }, version } };
    },
  ],

  'GET /studies/{id}/people': [COORDINATORS, inStudy()],
  'POST /studies/{id}/invitations': [
    COORDINATORS,
    inStudy('', { email: address(), role: 'rater' }),
  ],
  'DELETE /studies/{id}/invitations/{invitationId}': [
    COORDINATORS,
    async (at) => ({ params: [at.study.id, await invitation(at.coordinator, at.path, 'rater')] }),
  ],
  'PATCH /studies/{id}/members/{userId}': [
    COORDINATORS,
    async (at) => ({ params: [at.study.id, await studyMember(at)], body: { role: 'analyst' } }),
  ],
  'DELETE /studies/{id}/members/{userId}': [
    COORDINATORS,
    async (at) => ({ params: [at.study.id, await studyMember(at)] }),
  ],
  'POST /studies/{id}/tokens': [['coordinator', 'analyst'], inStudy('', { name: 'Test' })],
  'DELETE /studies/{id}/tokens/{tokenId}': [
    COORDINATORS,
    async (at) => ({ params: [at.study.id, (await addToken(at.analyst, at.path)).id] }),
  ],
};
