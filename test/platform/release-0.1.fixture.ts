import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ACCOUNT } from '../support/client.js';

const MIGRATION = join(import.meta.dirname, '../../prisma/migrations/0001_initial/migration.sql');
/** Of ACCOUNT.password, by @node-rs/argon2 with its defaults. */
const HASH =
  '$argon2id$v=19$m=19456,t=2,p=1$AD0nNCWfv2YNXsnzK0nQkw$LT8cDNJt+IgtLnj1T3afiShn2zdrMCvlfFPpg6umZco';

const id = (n: number) => `00000000-0000-4000-8000-00000000000${n}`;
const [site, user, patient, session, recording, asset, analysis] = [1, 2, 3, 4, 5, 6, 7].map(id);
export const OLD = { site, user, patient, session, recording, asset, analysis };

export const OLD_RESULT = {
  schemaVersion: 1,
  notice: 'A research tool',
  parameters: { 'gaw.f0': { value: 187.5, unit: 'Hz' } },
  quality: { status: 'good', findings: [] },
  recording: {
    frames: 400,
    firstFrame: 0,
    fps: 4000,
    fpsSource: 'user',
    steadyFrames: { start: 0, end: 400 },
  },
  provenance: {
    inputs: [],
    software: { rima: '0.1.0', codeSha256: 'a'.repeat(64) },
    model: { sha256: 'b'.repeat(64) },
    settings: { fps: 4000 },
  },
};

/** A database as release 0.1 left it. Its one object stands for the upload and a result's file. */
export const oldDatabase = (object: { objectKey: string; bytes: number; sha256: string }) => `
  ${readFileSync(MIGRATION, 'utf8')}
  CREATE TABLE "_Migration" (name text PRIMARY KEY, "appliedAt" timestamptz NOT NULL DEFAULT now());
  INSERT INTO "_Migration" VALUES ('0001_initial');
  INSERT INTO "Site" VALUES ('${site}', 'Old clinic');
  INSERT INTO "User" (id, name, email, "updatedAt") VALUES ('${user}', 'Test', '${ACCOUNT.email}', now());
  INSERT INTO "Membership" VALUES ('${user}', '${site}', 'admin');
  INSERT INTO "Account" (id, "userId", "providerId", "accountId", password, "updatedAt")
    VALUES (gen_random_uuid(), '${user}', 'credential', '${user}', '${HASH}', now());
  INSERT INTO "Patient" VALUES ('${patient}', '${site}', 'Müller', 'Test', '1961-02-03', 'R-17'),
    (gen_random_uuid(), '${site}', 'P-001', '', NULL, NULL);
  INSERT INTO "Session" VALUES ('${session}', '${site}', '${patient}', '2025-03-04', 'Old notes');
  INSERT INTO "Recording"
    VALUES ('${recording}', '${site}', '${session}', 'sustained-habitual', 4000, 'posterior-top', false, now(), now());
  INSERT INTO "Asset" VALUES ('${asset}', '${site}', '${recording}', 'video', 'take.mp4',
    ${object.bytes}, '${object.sha256}', '${object.objectKey}');
  INSERT INTO "Job" VALUES ('${analysis}', '${site}', '${recording}', '{"fps": 4000}', 'done', 1);
  INSERT INTO "Analysis" VALUES ('${analysis}', '${site}', 'good', '${JSON.stringify(OLD_RESULT)}',
    '${JSON.stringify([{ name: 'gaw.csv', ...object }])}');
  INSERT INTO "Measurement" ("analysisId", "siteId", parameter, value, unit)
    VALUES ('${analysis}', '${site}', 'gaw.f0', 187.5, 'Hz');`;
