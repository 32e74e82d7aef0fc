import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { writePhantom } from '@rima/phantom';
import { Spool } from '@rima/spool';
import { expect, it } from 'vitest';
import { version } from '../../package.json';
import { DAY, enrolmentIn } from '../isolation/world.js';
import { addAgent } from '../support/agents.js';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { shortTake } from '../support/exercises.js';
import { addPerson, addToken, SMALL_STUDY } from '../support/people.js';
import { scratchFolder } from '../support/processes.js';
import { rima, startServer } from '../support/server.js';

/** A little of everything that users store. Resolves to the routes that show it. */
async function fill(user, files) {
  const study = await user.post('/studies', SMALL_STUDY);
  const patient = await user.post('/patients', {
    familyName: 'Tëst',
    birthDate: '1970-01-01',
    recordNumber: '7',
  });
  const [ofStudy, ofPatient] = [`/studies/${study.id}`, `/patients/${patient.id}`];
  await user.post(`${ofPatient}/enrolments`, enrolmentIn(study));
  await user.post(`${ofPatient}/interventions`, { kind: 'surgery', date: DAY });
  const session = await user.post(`${ofPatient}/sessions`, { date: DAY, ratings: { vhi10: 3 } });
  const { id, assets } = await user.post(`/sessions/${session.id}/recordings`, {
    fps: 4000,
    video: { fileName: 'take.mp4', bytes: files.video.length },
    audio: { fileName: 'take.wav', bytes: files.audio.length },
  });
  for (const asset of assets)
    await user.ok('PUT', `/assets/${asset.id}/content`, files[asset.role]);
  const analysis = await user.finished((await user.get(`/recordings/${id}`)).analyses[0]);
  await user.post(`${ofStudy}/reanalyse`);
  await user.post(`${ofStudy}/analyses/${analysis.id}/review`, { accepted: true, version: 0 });
  const rater = await addPerson(user, ofStudy, 'rater', 'Test rater');
  const [item] = (await rater.get(`${ofStudy}/ratings`)).items;
  await rater.post(`${ofStudy}/ratings/${item.id}`, { scores: { 'grbas.grade': 1 }, version: 0 });
  const sung = await user.post(`/sessions/${session.id}/exercise-takes`, shortTake(25));
  await Promise.all([addToken(user, '/site', 'reader'), addAgent(user)]);
  return {
    recordingId: id,
    answers: [
      ...['', '/sessions', '/interventions', '/course'].map((part) => ofPatient + part),
      ...['', '/takes', '/people'].map((part) => ofStudy + part),
      ...[`/recordings/${id}`, `/analyses/${analysis.id}`, '/site/people'],
      ...[`${ofPatient}/exercise-takes`, `/exercise-takes/${sung.id}`],
    ],
    files: [
      `/exercise-takes/${sung.id}/audio`,
      ...assets.map((asset) => `/assets/${asset.id}/content`),
      ...analysis.files.map(({ name }) => `/analyses/${analysis.id}/files/${name}`),
    ],
  };
}

it(`stores the fixtures of release ${version}`, async ({ onTestFinished }) => {
  const out = join(import.meta.dirname, '../releases', version);
  // It throws if they exist: a release's fixtures never change.
  mkdirSync(out);
  const save = (name, value) =>
    writeFileSync(join(out, `${name}.json.gz`), gzipSync(JSON.stringify(value)));
  const folder = scratchFolder();
  const data = join(folder.path, 'data');
  const server = await startServer(data);
  onTestFinished(() => server.stop().finally(folder.remove), 60_000);
  const user = new Client(server.url);
  await user.post('/setup', ACCOUNT);
  const phantom = await writePhantom(folder.path, { frames: 200, width: 64, height: 64, f0: 320 });
  const stored = await fill(user, {
    video: readFileSync(phantom.video),
    audio: readFileSync(phantom.audio),
  });

  const spool = await Spool.open(join(out, 'spool'));
  const patient = { id: '00000000-0000-4000-8000-000000000001', familyName: 'Tëst', isNew: true };
  await spool.save({ patient, date: DAY }, (draft) =>
    writeFile(draft.file('video', 'take.avi'), 'frames'),
  );

  const expected = { ...stored, answers: {}, files: {}, takes: await spool.list() };
  for (const path of stored.answers) expected.answers[path] = await user.get(path);
  for (const path of stored.files)
    expected.files[path] = sha256((await user.send('GET', path)).bytes);
  save('expected', expected);
  save('openapi', await user.get('/openapi.json'));
  await server.stop();
  const backup = rima(['backup', join(out, 'backup'), '--data', data]);
  expect(await backup.ended, backup.output()).toBe(0);
});
