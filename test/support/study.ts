import { randomUUID } from 'node:crypto';
import { ACCOUNT, Client } from './client.js';

export const DESIGN = {
  name: 'Test trial',
  arms: [{ name: 'Therapy' }, { name: 'Surgery' }],
  timepoints: [
    { name: 'Before', day: 0, daysBefore: 30, daysAfter: 0 },
    { name: 'Six weeks', day: 42, daysBefore: 14, daysAfter: 14 },
    { name: 'Six months', day: 182, daysBefore: 28, daysAfter: 28 },
  ],
};

/** Of the patients that `enrol` makes. A study must never learn any of it. */
export const IDENTITY = {
  familyName: 'Testfamily',
  givenName: 'Testgiven',
  birthDate: '1961-07-23',
  sex: 'female',
};

export const addDays = (date: string, days: number) =>
  new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);

export async function joined(inviter: Client, { path }, name: string) {
  const person = new Client(inviter.url);
  await person.post('/auth/join', { secret: path.split('#')[1], name, password: ACCOUNT.password });
  return person;
}

/** A new patient of `clinic` in the study, whose sessions are given by the study's days. */
export async function enrol(
  clinic: Client,
  study,
  { arm = 0, startDate = '2021-03-17', ...given } = {},
) {
  const recordNumber = `Testnumber-${randomUUID()}`;
  const patient = await clinic.post('/patients', { ...IDENTITY, recordNumber, ...given });
  const path = `/patients/${patient.id}`;
  const { id, pseudonym } = await clinic.post(`${path}/enrolments`, {
    ...{ studyId: study.id, armId: study.arms[arm].id, startDate },
    ...{ consentDate: '2021-02-01', consentForm: 'Testform' },
  });
  const read = async () => (await clinic.get(`${path}/enrolments`)).items[0];
  return {
    ...{ clinic, patient, pseudonym, read },
    dateOf: (day: number) => addDays(startDate, day),
    session: (day: number, details = {}) =>
      clinic.post(`${path}/sessions`, {
        date: addDays(startDate, day),
        notes: 'Testnote',
        ...details,
      }),
    change: async (change: object) =>
      clinic.send('PATCH', `/enrolments/${id}`, { version: (await read()).version, ...change }),
  };
}

/** Stores an analysis with these values, as a worker would. */
export async function storeAnalysis(server, recordingId: string, values: object, given = {}) {
  const { quality = 'good', versionId = 'test', fps = 4000, settings = {} } = given;
  const parameters = Object.entries(values).map(([id, value]) => [id, { value }]);
  const result = {
    parameters: Object.fromEntries(parameters),
    quality: { status: quality, findings: [] },
    recording: { fps },
  };
  const id = randomUUID();
  await server.sql(
    `WITH recording AS (UPDATE "Recording" SET "completedAt" = now() WHERE id = $2 RETURNING "siteId"),
     job AS (INSERT INTO "Job" (id, "siteId", "recordingId", settings, status)
       SELECT $1, "siteId", $2, $7, 'done' FROM recording),
     analysis AS (INSERT INTO "Analysis" (id, "siteId", quality, result, files, "versionId")
       SELECT $1, "siteId", $3, $4, '[]', $5 FROM recording)
     INSERT INTO "Measurement" ("analysisId", "siteId", parameter, value)
       SELECT $1, "siteId", key, value::float8 FROM recording, json_each_text($6)`,
    [id, recordingId, quality, result, versionId, values, settings],
  );
  await server.sql(`
    SELECT set_config('rima.user', "userId"::text, true), set_config('rima.site', "siteId"::text, true)
      FROM "Recording" JOIN "Membership" USING ("siteId") WHERE "Recording".id = '${recordingId}' LIMIT 1;
    SELECT link_visits("patientId") FROM "Recording" r JOIN "Session" s ON s.id = r."sessionId"
      WHERE r.id = '${recordingId}'`);
  return id;
}

/** A recording with an analysis, and without the cost of a video. */
export async function addTake(server, clinic: Client, session, values: object, given = {}) {
  const { task, sha256 } = given;
  const { id } = await clinic.post(`/sessions/${session.id}/recordings`, {
    task,
    video: { fileName: 'Testfile.mp4', bytes: 1, sha256 },
  });
  return { recordingId: id, analysisId: await storeAnalysis(server, id, values, given) };
}
