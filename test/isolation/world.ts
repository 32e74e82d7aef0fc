import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { writePhantom } from '@rima/phantom';
import { SHIPPED_MODEL } from '@rima/segmentation';
import { addAgent, takeOf } from '../support/agents.js';
import { ACCOUNT, Client } from '../support/client.js';
import { shortTake } from '../support/exercises.js';
import { addPerson, addSite, addToken, SMALL_STUDY } from '../support/people.js';
import { until } from '../support/processes.js';
import { rima } from '../support/server.js';

export const DAY = '2025-03-04';

export const enrolmentIn = (study) => ({
  studyId: study.id,
  armId: study.arms[0].id,
  consentDate: DAY,
  consentForm: '1',
  startDate: DAY,
});

/** A site and a study, with one caller for each role and kind of token, and one participant. */
async function hospital(operator, name, files) {
  const admin = await addSite(operator, name);
  const study = await admin.post('/studies', SMALL_STUDY);
  const path = `/studies/${study.id}`;
  const person = (by, place, role) => addPerson(by, place, role, `${name} ${role}`);
  const coordinator = await person(admin, path, 'coordinator');
  await coordinator.ok('DELETE', `${path}/members/${admin.id}`);
  const callers = {
    admin,
    clinician: await person(admin, '/site', 'clinician'),
    reader: await person(admin, '/site', 'reader'),
    coordinator,
    analyst: await person(coordinator, path, 'analyst'),
    rater: await person(coordinator, path, 'rater'),
    clinicianToken: await addToken(admin, '/site', 'clinician'),
    readerToken: await addToken(admin, '/site', 'reader'),
    analystToken: await addToken(coordinator, path),
    agent: await addAgent(admin),
  };

  const patient = await admin.post('/patients', { familyName: `${name}patient` });
  const enrolment = await admin.post(`/patients/${patient.id}/enrolments`, enrolmentIn(study));
  const [session, laterSession] = [
    await admin.post(`/patients/${patient.id}/sessions`, { date: DAY }),
    await admin.post(`/patients/${patient.id}/sessions`, { date: '2025-06-04' }),
  ];
  const recording = await admin.post(`/sessions/${session.id}/recordings`, {
    fps: 4000,
    video: { fileName: 'take.mp4', bytes: files.video.length },
    audio: { fileName: 'take.wav', bytes: files.audio.length },
  });
  for (const { id, role } of recording.assets)
    await admin.ok('PUT', `/assets/${id}/content`, files[role]);
  await admin.post(`/patients/${patient.id}/interventions`, { kind: 'surgery', date: DAY });
  const take = takeOf(
    randomUUID(),
    { id: randomUUID(), familyName: 'Test', isNew: true },
    files.video,
  );
  await callers.agent.post('/agent/takes', take);
  return {
    ...{ ...callers, callers, name, siteId: admin.siteId, study, path, files },
    ...{ patient, enrolment, session, laterSession, recording, take },
    analysis: (await admin.get(`/recordings/${recording.id}`)).analyses[0],
    sung: await admin.post(`/sessions/${session.id}/exercise-takes`, shortTake()),
    model: await admin.post('/site/models?name=Test', readFileSync(SHIPPED_MODEL)),
    privateStudy: await admin.post('/studies', SMALL_STUDY),
    spare: await addPerson(admin, '/site', 'reader', `${name} spare`),
  };
}

async function judge({ admin, coordinator, rater, path, analysis }) {
  const { error } = await admin.finished(analysis);
  if (error) throw new Error(error);
  await until(async () => (await admin.get('/site/models')).items[0].state !== 'checking');
  await coordinator.post(`${path}/reanalyse`);
  await coordinator.post(`${path}/analyses/${analysis.id}/review`, { accepted: true, version: 0 });
  const [item] = (await rater.get(`${path}/ratings`)).items;
  await rater.post(`${path}/ratings/${item.id}`, { scores: { 'grbas.grade': 1 }, version: 0 });
}

/** The nearest stranger is a partner: the other site also enrols in our study. */
async function partner(ours, theirs) {
  const { version } = await ours.coordinator.get(ours.path);
  const siteIds = [ours.siteId, theirs.siteId];
  await ours.coordinator.ok('PATCH', ours.path, { version, siteIds });
  const { id } = await theirs.admin.post('/patients', { familyName: `${theirs.name}partner` });
  await theirs.admin.post(`/patients/${id}/enrolments`, enrolmentIn(ours.study));
  await theirs.admin.post(`/patients/${id}/sessions`, { date: DAY, ratings: { vhi10: 3 } });
}

/** The server has no worker, so only these two recordings are ever analysed. */
export async function buildWorld(url: string, data: string, folder: string) {
  const worker = rima(['worker', '--data', data]);
  try {
    const phantom = await writePhantom(folder, { frames: 200, width: 128, height: 128 });
    const files = { video: readFileSync(phantom.video), audio: readFileSync(phantom.audio) };
    const operator = new Client(url);
    await operator.post('/setup', ACCOUNT);
    operator.id = (await operator.get('/me')).user.id;
    const ours = await hospital(operator, 'North', files);
    const theirs = await hospital(operator, 'South', files);
    await judge(ours);
    await judge(theirs);
    await partner(ours, theirs);
    return { operator, ours, theirs };
  } finally {
    await worker.stop();
  }
}
