import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePhantom } from '@rima/phantom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { hasOrthanc, startMockArchive, startOrthanc } from '../support/archive.js';
import { ACCOUNT, Client } from '../support/client.js';
import { addSite, addToken } from '../support/people.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { dicom } from './dicom.js';
import { fhir } from './fhir.js';
import { scripts } from './scripts.js';

const folder = scratchFolder();
const at = { folder: folder.path };

beforeAll(async () => {
  at.orthanc = hasOrthanc ? await startOrthanc(folder.path) : undefined;
  at.mock = await startMockArchive();
  at.server = await startServer(join(folder.path, 'data'), {
    RIMA_ARCHIVE_URL: at.orthanc?.url,
    RIMA_ARCHIVE_URL_2: at.mock.url,
    RIMA_ARCHIVE_SITE_2: 'South',
  });
  const admin = (at.admin = new Client(at.server.url));
  await admin.post('/setup', ACCOUNT);
  at.token = await addToken(admin, '/site', 'clinician');
  at.south = await addSite(admin, 'South');
  at.phantom = await writePhantom(folder.path, { frames: 200, width: 128, height: 96, f0: 200 });
  const files = Object.fromEntries(
    ['video', 'audio', 'sidecar'].map((role) => [role, readFileSync(at.phantom[role])]),
  );
  at.recording = await admin.upload(files, { fps: 4000 });
  at.analysis = await admin.finished(at.recording.analyses[0]);
  at.session = await admin.get(`/sessions/${at.recording.sessionId}`);
  at.change = async (path, change) =>
    admin.ok('PATCH', path, { version: (await admin.get(path)).version, ...change });
  at.patient = await at.change(`/patients/${at.session.patientId}`, {
    ...{ familyName: 'Testfamily', givenName: 'Testgiven', recordNumber: 'N-1' },
    ...{ birthDate: '1961-07-23', sex: 'female' },
  });
});
afterAll(async () => {
  at.mock?.stop();
  await Promise.all([at.orthanc?.stop(), at.server?.stop()]).finally(folder.remove);
});

describe('FHIR', () => fhir(at));
describe('DICOM', () => dicom(at));
describe('scripts', () => scripts(at));

it('has logged no error', () => {
  expect(at.server.output()).not.toMatch(/error|warn|fail|cannot/i);
});
