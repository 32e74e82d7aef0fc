import { join } from 'node:path';
import {
  comparisonSchema,
  courseSchema,
  previousVisitSchema,
  referenceRangesSchema,
} from '@rima/contracts';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { addDays, addTake, DESIGN, enrol, joined, storeAnalysis } from '../support/study.js';

const JITTER = 'gaw.jitterPercent';
const TASK = 'sustained-habitual';

let folder, server, user;

beforeAll(async () => {
  folder = scratchFolder();
  server = await startServer(join(folder.path, 'data'), { RIMA_WORKERS: '0' });
  user = new Client(server.url);
  await user.post('/setup', ACCOUNT);
});
afterAll(async () => {
  await server?.stop();
  folder?.remove();
});

/** A patient with a session each week. A take is its jitter, or that with more about it. */
async function patientWith(weeks, { clinic = user, diagnoses = [], ...identity } = {}) {
  const { id } = await clinic.post('/patients', { familyName: 'Testfamily', ...identity });
  const [path, sessions] = [`/patients/${id}`, []];
  for (const [week, takes] of weeks.entries()) {
    const date = addDays('2021-03-01', 7 * week);
    const session = await clinic.post(`${path}/sessions`, {
      date,
      diagnoses,
      ratings: { vhi10: Math.max(0, 20 - 10 * week) },
    });
    session.takes = [];
    for (const take of takes) {
      const { jitter = take, f0 = 200, ...details } = take;
      const values = { [JITTER]: jitter, 'gaw.f0': f0 };
      session.takes.push(await addTake(server, clinic, session, values, details));
    }
    sessions.push(session);
  }
  const compare = async (query = '') => {
    const pair = `from=${sessions[0].id}&to=${sessions[1].id}`;
    const { rows, warnings } = comparisonSchema.parse(
      await user.get(`${path}/comparison?${pair}${query}`),
    );
    return { ...rows.find(({ outcome }) => outcome === JITTER), warnings };
  };
  const course = async (query = '') => courseSchema.parse(await user.get(`${path}/course${query}`));
  return { id, sessions, compare, course };
}

describe("a patient's course", () => {
  it('judges each change by the noise of the repeated takes', async () => {
    const patient = await patientWith([[1.2, 1.5, 1.1], [2, 2.6], [1.3]]);
    const { series, warnings } = await patient.course();
    // From statsmodels 0.15: half the interval of the contrast in ols('y ~ session').
    const change = (difference, limit, exceedsNoise) => ({
      difference: expect.closeTo(difference, 6),
      noiseLimit: expect.closeTo(limit, 6),
      exceedsNoise,
    });
    expect(series[JITTER]).toMatchObject([
      { date: '2021-03-01', takes: [1.2, 1.5, 1.1], change: null },
      { value: 2.3, change: change(1.0333333, 0.8661521758, true) },
      { value: 1.3, change: change(-1, 1.1620650863, false) },
    ]);
    expect((await patient.compare()).change).toEqual(series[JITTER][1].change);
    expect(series.vhi10[2]).toMatchObject({
      value: 0,
      change: { difference: -10, noiseLimit: null },
    });
    expect(warnings).toEqual([]);
  });

  it('is empty without sessions', async () => {
    expect(await (await patientWith([])).course()).toMatchObject({
      task: null,
      sessions: [],
      warnings: [],
    });
  });

  it('shows the commonest task, and says what it leaves out', async () => {
    const patient = await patientWith([[{ jitter: 9, task: 'sustained-high' }], [1], [2]]);
    const { task, series, warnings } = await patient.course();
    expect([task, ...series[JITTER].map(({ value }) => value)]).toEqual([TASK, 1, 2]);
    expect(warnings).toEqual([expect.stringMatching(/other voice tasks.*1 session/)]);
    expect((await patient.course('?task=sustained-high')).series[JITTER]).toMatchObject([
      { value: 9 },
    ]);
  });
});

describe('a comparison', () => {
  const NO_VERDICT = { noiseLimit: null, exceedsNoise: null };

  it('gives no verdict without repeated takes, and one video sent twice is no repeat', async () => {
    const sha256 = 'a'.repeat(64);
    const patient = await patientWith([
      [
        { jitter: 1, sha256 },
        { jitter: 1.01, sha256 },
      ],
      [3],
    ]);
    expect(await patient.compare()).toMatchObject({
      change: NO_VERDICT,
      warnings: [expect.stringMatching(/uploaded twice: 1 recording/)],
    });
  });

  it.each([
    [{ task: 'sustained-loud' }, /voice tasks differ/],
    [{ versionId: 'another' }, /analysis versions differ/],
  ])('warns, and gives no verdict, across %o', async (difference, warning) => {
    const patient = await patientWith([[1, 1.1], [{ jitter: 3, ...difference }]]);
    expect(await patient.compare()).toMatchObject({
      change: NO_VERDICT,
      warnings: [expect.stringMatching(warning)],
    });
  });

  it.each([
    [{ f0: 224 }, []],
    [{ f0: 226 }, [/2\.1 semitones \(200 Hz .* 226 Hz/]],
    [{ fps: 2000 }, [/capture rates differ/]],
    [{ quality: 'review' }, [/asks for a review: 1 recording/]],
  ])('has the right warnings for %o', async (difference, expected) => {
    const { warnings } = await (await patientWith([[1], [{ jitter: 3, ...difference }]])).compare();
    expect(warnings).toEqual(expected.map((words) => expect.stringMatching(words)));
  });

  it('takes the task that both sessions have, unless it is told another', async () => {
    const patient = await patientWith([[{ jitter: 9, task: 'glide' }, 1], [3]]);
    expect(await patient.compare()).toMatchObject({ change: { difference: 2 }, warnings: [] });
    expect(await patient.compare('&task=glide')).toMatchObject({
      to: null,
      warnings: [expect.stringMatching(/other voice tasks/)],
    });
  });

  it('uses the newest analysis, and names the recordings that give none', async () => {
    const patient = await patientWith([[1, { jitter: 50, quality: 'unusable' }], [3]]);
    const [, second] = patient.sessions;
    await storeAnalysis(server, second.takes[0].recordingId, { [JITTER]: 4 });
    await user.post(`/sessions/${second.id}/recordings`, {
      video: { fileName: 'a.mp4', bytes: 1 },
    });
    expect(await patient.compare()).toMatchObject({
      change: { difference: 3 },
      warnings: [/unusable.*1 recording/, /finished analysis: 1 recording/].map((words) =>
        expect.stringMatching(words),
      ),
    });
  });

  it("refuses another patient's session", async () => {
    const { id, sessions } = await patientWith([[]]);
    const query = `from=${sessions[0].id}&to=${(await user.newSession()).id}`;
    expect((await user.send('GET', `/patients/${id}/comparison?${query}`)).status).toBe(404);
  });
});

describe("an analysis's previous visit", () => {
  const previous = async ({ analysisId }) =>
    previousVisitSchema.parse(await user.get(`/analyses/${analysisId}/previous`));

  it("is the last earlier one with the task, and the change is this take's", async () => {
    const other = [
      { jitter: 9, task: 'glide' },
      { jitter: 9, quality: 'unusable' },
    ];
    const { sessions } = await patientWith([[7], [1.2, 1.5, 1.1], other, [2, 2.6], [5]]);
    // t(0.975, 3) × pooled SD × √(1/3 + 1/1)
    const limit = 3.182446305 * Math.sqrt((0.26 / 3 + 0.18) / 3) * Math.sqrt(4 / 3);
    const { values, ...visit } = await previous(sessions[3].takes[0]);
    expect(visit).toEqual({ date: '2021-03-08', sessionId: sessions[1].id, warnings: [] });
    expect(Object.keys(values)).toEqual(['gaw.f0', JITTER]);
    expect(values[JITTER]).toEqual({
      value: expect.closeTo(3.8 / 3, 6),
      change: {
        difference: expect.closeTo(2 - 3.8 / 3, 6),
        noiseLimit: expect.closeTo(limit, 6),
        exceedsNoise: false,
      },
    });
    expect((await previous(sessions[3].takes[1])).values[JITTER].change.exceedsNoise).toBe(true);
    expect((await previous(sessions[2].takes[1])).values[JITTER].change).toBeNull();
    for (const first of [sessions[0].takes[0], sessions[2].takes[0]])
      expect(await previous(first)).toEqual({
        date: null,
        sessionId: null,
        values: {},
        warnings: [],
      });
  });

  it('keeps to an analysis that a newer one has replaced, and has the warnings', async () => {
    const { sessions } = await patientWith([[1, 1.1], [{ jitter: 3, f0: 300, versionId: 'old' }]]);
    const [take] = sessions[1].takes;
    await storeAnalysis(server, take.recordingId, { [JITTER]: 8 });
    expect(await previous(take)).toMatchObject({
      values: { [JITTER]: { change: { difference: expect.closeTo(1.95, 6), noiseLimit: null } } },
      warnings: [expect.stringMatching(/7.0 semitones/), expect.stringMatching(/versions differ/)],
    });
  });
});

describe('reference ranges', () => {
  const HEALTHY = { diagnoses: ['healthy'], sex: 'female', birthDate: '1981-03-01' };
  const rangesOf = async (cohort) =>
    referenceRangesSchema.parse(
      await user.post('/site/reference-ranges', { task: TASK, ...cohort }),
    );
  const patients = [];

  beforeAll(async () => {
    for (const first of [[0.5, 1.5], [2], [4], [8], [16]])
      patients.push(await patientWith([first, [99]], HEALTHY));
    await patientWith([[32]], { ...HEALTHY, sex: 'male', birthDate: '1981-03-02' });
    const site = await user.post('/sites', { name: 'Other', adminEmail: 'b@example.org' });
    await patientWith([[64]], {
      ...HEALTHY,
      clinic: await joined(user, site.invitation, 'Test admin'),
    });
  });

  it("count each of the site's chosen patients once, by their first session", async () => {
    // From NumPy 2.4: quantile(method='weibull').
    const range = (n, low, median, high) => ({
      n,
      percent: 50,
      low: expect.closeTo(low),
      median,
      high: expect.closeTo(high),
    });
    expect((await rangesOf({ diagnosis: 'healthy' })).ranges[JITTER]).toEqual(
      range(6, 1.75, 6, 20),
    );
    expect((await rangesOf({ sex: 'female' })).ranges[JITTER]).toEqual(range(5, 1.5, 4, 12));
    expect((await rangesOf({ ageTo: 39 })).patients).toBe(1);
    expect((await rangesOf({ ageFrom: 40, ageTo: 40 })).patients).toBe(5);
    await expect(rangesOf({ ageFrom: 41, ageTo: 40 })).rejects.toThrow(/ageTo/);
  });

  it('are not given for fewer than five', async () => {
    expect(await rangesOf({ sex: 'female', exceptPatientId: patients[0].id })).toEqual(
      expect.objectContaining({
        patients: 4,
        ranges: {},
        warnings: [expect.stringMatching(/five/)],
      }),
    );
  });

  it('leave out what a study has rejected, as the course does', async () => {
    await server.sql(`INSERT INTO "AnalysisVersion" VALUES ('test', '0', '', '', now())`);
    const study = await user.post('/studies', DESIGN);
    const person = await enrol(user, study, { sex: 'other' });
    const { analysisId } = await addTake(server, user, await person.session(0), { [JITTER]: 1 });
    const used = async () => [
      (await rangesOf({ studyId: study.id })).patients,
      (await user.get(`/patients/${person.patient.id}/course`)).sessions[0].analyses.length,
    ];
    expect(await used()).toEqual([1, 1]);
    await user.post(`/studies/${study.id}/analyses/${analysisId}/review`, {
      accepted: false,
      reason: 'Blurred',
      version: 0,
    });
    expect(await used()).toEqual([0, 0]);
  });
});
