import { CATALOGUE, DIAGNOSES, IMPORT_LIMITS } from '@rima/contracts';
import type { ImportPreview, StudyDto } from '@rima/contracts';
import type { Person } from './people.js';
import type { BenchServer } from './server.js';

const MEASUREMENTS_PER_PATIENT = 10;
const STUDY = {
  name: 'Benchmark',
  arms: [{ name: 'Surgery' }, { name: 'Therapy' }],
  timepoints: [0, 42, 180].map((day) => ({
    name: `Day ${day}`,
    day,
    daysBefore: 14,
    daysAfter: 14,
  })),
};

/** Resolves to the time of the slowest file. */
export async function importPeople(
  server: BenchServer,
  people: readonly Person[],
): Promise<number> {
  let slowestMs = 0;
  for (let start = 0; start < people.length; start += IMPORT_LIMITS.rows) {
    const rows = people.slice(start, start + IMPORT_LIMITS.rows);
    const lines = [Object.keys(rows[0]!), ...rows.map(Object.values)].map((row) => row.join());
    const { answer, ms } = await server.send<ImportPreview>(
      '/patients/import?duplicates=add',
      Buffer.from(lines.join('\n')),
    );
    if (answer.added !== rows.length) throw new Error(`Added ${answer.added} of ${rows.length}`);
    slowestMs = Math.max(slowestMs, ms);
  }
  return slowestMs;
}

/** Gives every patient two sessions, and enrols so many in a study that its takes make the measurements. */
export async function addStudy(
  server: BenchServer,
  patients: number,
): Promise<{ studyId: string; participants: number; takes: number; measurements: number }> {
  const { answer: study } = await server.send<StudyDto>('/studies', STUDY);
  const perParticipant = STUDY.timepoints.length * CATALOGUE.length;
  const participants = Math.ceil((patients * MEASUREMENTS_PER_PATIENT) / perParticipant);
  return server.withDatabase(async (client) => {
    const count = async (sql: string, ...values: unknown[]): Promise<number> =>
      (await client.query(sql, values)).rowCount ?? 0;
    // Foreign keys are not checked row by row, which would take most of the run.
    await count(`SET session_replication_role = replica`);
    await count(`SELECT setseed(0.5)`);
    await count(
      `INSERT INTO "Session" (id, "siteId", "patientId", date, notes, diagnoses)
       SELECT gen_random_uuid(), "siteId", id, current_date - (random() * 3650)::int, '',
         ARRAY[($1::text[])[1 + floor(random() ^ 2 * cardinality($1))]]
       FROM "Patient", generate_series(1, 2)`,
      Object.keys(DIAGNOSES),
    );
    await count(
      `INSERT INTO "Enrolment" (id, "siteId", "studyId", "patientId", "armId", pseudonym,
         "consentDate", "consentForm", "startDate")
       SELECT gen_random_uuid(), "siteId", $1, id, ($2::uuid[])[1 + n % 2], 'A-' || n, day, '1', day
       FROM (SELECT *, row_number() OVER () AS n, current_date - 200 - (random() * 900)::int AS day
         FROM (SELECT * FROM "Patient" ORDER BY md5("recordNumber") LIMIT $3) chosen) p`,
      study.id,
      study.arms.map(({ id }) => id),
      participants,
    );
    // A visit's session, recording, job and analysis share one id.
    const takes = await count(`CREATE TEMP TABLE take AS
      SELECT gen_random_uuid() AS id, e.id AS enrolment, t.id AS timepoint, "studyId", "siteId",
        "patientId", "startDate" + day AS date
      FROM "Enrolment" e JOIN "Timepoint" t USING ("studyId")`);
    await count(`
      INSERT INTO "AnalysisVersion" VALUES ('bench', '', '', '', now());
      UPDATE "Study" SET "analysisVersionId" = 'bench';
      INSERT INTO "Session" (id, "siteId", "patientId", date, notes)
        SELECT id, "siteId", "patientId", date, '' FROM take;
      INSERT INTO "Visit" ("enrolmentId", "timepointId", "sessionId", "studyId", "siteId")
        SELECT enrolment, timepoint, id, "studyId", "siteId" FROM take;
      INSERT INTO "Recording" (id, "siteId", "sessionId", task, orientation, "completedAt")
        SELECT id, "siteId", id, 'sustained-habitual', 'posterior-top', now() FROM take;
      INSERT INTO "Job" (id, "siteId", "recordingId", settings, status)
        SELECT id, "siteId", id, '{}', 'done' FROM take;
      INSERT INTO "Analysis" (id, "siteId", quality, result, files, "versionId")
        SELECT id, "siteId", 'good', '{}', '[]', 'bench' FROM take;
      INSERT INTO "Review" ("studyId", "analysisId", accepted, reason, "userId")
        SELECT "studyId", id, true, '', (SELECT id FROM "User") FROM take WHERE random() < 0.9`);
    const measurements = await count(
      `INSERT INTO "Measurement" ("analysisId", "siteId", parameter, value)
       SELECT id, "siteId", parameter, 100 + 100 * random() FROM take, unnest($1::text[]) parameter
       ORDER BY id`,
      CATALOGUE.map(({ id }) => id),
    );
    // Postgres would do this by itself within minutes.
    await count('VACUUM ANALYZE');
    await count('CHECKPOINT');
    return { studyId: study.id, participants, takes, measurements };
  });
}
