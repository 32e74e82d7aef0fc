import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { agreementSchema, dashboardSchema, studyResultsSchema } from '@rima/contracts';
import { findFfmpeg } from '@rima/media';
import { writePhantom } from '@rima/phantom';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { readExport } from '../support/exports.js';
import { scratchFolder, until } from '../support/processes.js';
import { startServer } from '../support/server.js';
import {
  addDays,
  addTake,
  DESIGN,
  enrol,
  IDENTITY,
  joined,
  storeAnalysis,
} from '../support/study.js';

const JITTER = 'gaw.jitterPercent';
const FORMATS = ['csv', 'spss', 'excel'];
const RATED = { ratings: { vhi10: 20 } };

let folder, server, chief, other, otherSiteId, versionId;

beforeAll(async () => {
  folder = scratchFolder();
  server = await startServer(join(folder.path, 'data'));
  chief = new Client(server.url);
  await chief.post('/setup', ACCOUNT);
  const site = await chief.post('/sites', { name: '=1+1 Hôpital', adminEmail: 'b@example.org' });
  [other, otherSiteId] = [await joined(chief, site.invitation, 'Test admin'), site.id];
  versionId = await until(
    async () => (await server.sql('SELECT id FROM "AnalysisVersion"'))[0]?.id,
  );
});
afterAll(async () => {
  await server?.stop();
  folder?.remove();
});

/** A study at both sites, with the requests of its coordinator. */
async function newStudy(design = {}) {
  const { id, sites, version } = await chief.post('/studies', { ...DESIGN, ...design });
  const path = `/studies/${id}`;
  const study = await chief.ok('PATCH', path, { version, siteIds: [sites[0].id, otherSiteId] });
  const get = (part = '') => chief.get(path + part);
  return {
    ...{ ...study, path, get },
    post: (part: string, body = {}) => chief.send('POST', path + part, body),
    change: async (change: object) =>
      chief.send('PATCH', path, { version: (await get()).version, ...change }),
    review: ({ analysisId }, decision = { accepted: true }) =>
      chief.post(`${path}/analyses/${analysisId}/review`, { version: 0, ...decision }),
    results: (query = '') => get(`/results?outcome=${JITTER}${query}`),
    tables: async (format = 'csv') => readExport(await get(`/export?format=${format}`), format),
    rater: async (name: string) => {
      const invitation = { email: `${name}-${id}@example.org`, role: 'rater' };
      return joined(chief, await chief.post(`${path}/invitations`, invitation), name);
    },
  };
}

const take = (person, session, jitter, details = {}) =>
  addTake(server, person.clinic, session, { [JITTER]: jitter }, { versionId, ...details });
const visits = async (person, field = 'sessionId') =>
  (await person.read()).visits.map((visit) => visit[field]);
const refusal = (status: number, words: RegExp) => ({
  status,
  body: { message: expect.stringMatching(words) },
});
const edit = (session, change: object) =>
  chief.ok('PATCH', `/sessions/${session.id}`, { version: session.version, ...change });
const provenanceOf = ({ provenance }) =>
  Object.fromEntries(provenance.map(({ item, value }) => [item, value]));

describe('a design', () => {
  it('is refused if windows overlap, or two arms are one', async () => {
    const study = await newStudy();
    const [first, second] = study.timepoints;
    expect(
      await study.change({ timepoints: [first, { ...second, daysBefore: 42 }] }),
    ).toMatchObject(refusal(400, /overlap/));
    expect(await study.change({ arms: [{ name: 'é' }, { name: 'E\u0301' }] })).toMatchObject(
      refusal(400, /names/),
    );
    expect(
      await study.change({ arms: [study.arms[0], { ...study.arms[0], name: 'B' }] }),
    ).toMatchObject(refusal(400, /ids/));
  });

  it('keeps the arms, timepoints and sites that hold data', async () => {
    const study = await newStudy();
    await (await enrol(other, study)).session(0, RATED);
    for (const change of [
      { arms: study.arms.slice(1) },
      { timepoints: study.timepoints.slice(1) },
      { siteIds: [study.sites[0].id] },
    ])
      expect(await study.change(change)).toMatchObject(refusal(409, /cannot be removed/));
  });
});

describe('a take', () => {
  let study, made;
  const state = async () => (await study.get('/takes')).items[0].state;
  const lastJob = (change: string) =>
    server.sql(`UPDATE "Job" SET ${change} WHERE id =
      (SELECT id FROM "Job" WHERE "recordingId" = '${made.recordingId}' ORDER BY "createdAt" DESC LIMIT 1)`);
  beforeAll(async () => {
    study = await newStudy();
    const person = await enrol(chief, study);
    await study.review((made = await take(person, await person.session(0), 1)));
  });

  it('stops counting, and stops a lock, once the site has corrected it', async () => {
    await storeAnalysis(server, made.recordingId, {}, { versionId: 'later' });
    expect(await state()).toBe('accepted');
    await storeAnalysis(
      server,
      made.recordingId,
      {},
      { versionId: 'later', settings: { fps: 2000 } },
    );
    expect(await state()).toBe('other-version');
    expect(await study.post('/lock')).toMatchObject(refusal(409, /pinned version/));
  });

  it.each([
    ['cancelled', 'other-version'],
    ['server', 'other-version'],
    ['recording', 'failed'],
  ])('whose new analysis has the fault %s is %s', async (fault, expected) => {
    await storeAnalysis(server, made.recordingId, {}, { versionId: 'later' });
    await lastJob(`status = 'failed', fault = '${fault}'`);
    expect(await state()).toBe(expected);
  });
});

describe('visits', () => {
  let study;
  beforeAll(async () => void (study = await newStudy()));

  it('are not made by an upload that broke off', async () => {
    const person = await enrol(chief, study);
    await chief.post(`/sessions/${(await person.session(42)).id}/recordings`, {
      video: { fileName: 'Testfile.mp4', bytes: 1 },
    });
    const later = await person.session(45);
    const { assets } = await chief.post(`/sessions/${later.id}/recordings`, {
      video: { fileName: 'Testfile.mp4', bytes: 1 },
    });
    expect(await visits(person)).toEqual([null, null, null]);
    await chief.ok('PUT', `/assets/${assets[0].id}/content`, Buffer.from('x'));
    expect(await visits(person)).toEqual([null, later.id, null]);
  });

  it('are upcoming, due or missed by the day, for the site and the study alike', async () => {
    const own = await newStudy();
    const [{ today }] = await server.sql('SELECT current_date::text AS today');
    for (const day of [27, 28, 56, 57])
      await enrol(other, own, { startDate: addDays(today, -day) });
    const { items } = await own.get('/participants');
    expect(items.map(({ visits }) => visits[1].state)).toEqual([
      'upcoming',
      'due',
      'due',
      'missed',
    ]);
    expect((await own.get('/participants?state=due')).total).toBe(2);
    const listed = (await other.get('/site/visits')).items.filter(
      ({ timepointId }) => timepointId === own.timepoints[1].id,
    );
    expect(listed.map(({ pseudonym, state }) => `${pseudonym} ${state}`)).toEqual([
      'B-003 due',
      'B-002 due',
      'B-004 missed',
      'B-001 upcoming',
    ]);
  });

  it('are sessions with data, from the first to the last day of a window', async () => {
    const person = await enrol(chief, study);
    const first = await person.session(-30, RATED);
    for (const day of [27, 57]) await person.session(day, RATED);
    await take(person, await person.session(42), 1, { task: 'glide' });
    const last = await person.session(210, RATED);
    expect(await visits(person)).toEqual([first.id, null, last.id]);
    expect(await visits(person, 'state')).toEqual(['done', 'missed', 'done']);
  });

  it('are the recorded session nearest to the day, in whatever order they are entered', async () => {
    const person = await enrol(chief, study);
    await person.session(42, RATED);
    const [far, near] = [await person.session(30), await person.session(45)];
    for (const session of [far, near]) {
      await take(person, session, 1);
      expect(await visits(person)).toEqual([null, session.id, null]);
    }
  });

  it('follow a corrected date, a corrected start and a deleted session', async () => {
    const person = await enrol(chief, study);
    const session = await edit(await person.session(42, RATED), { date: person.dateOf(182) });
    expect(await visits(person)).toEqual([null, null, session.id]);
    await person.change({ startDate: person.dateOf(182) });
    const spare = await person.session(170, RATED);
    expect(await visits(person)).toEqual([session.id, null, null]);
    await chief.ok('DELETE', `/sessions/${session.id}?version=${session.version}`);
    expect(await visits(person)).toEqual([spare.id, null, null]);
  });

  it('follow a merge, and a new timepoint', async () => {
    const own = await newStudy();
    const person = await enrol(chief, own);
    const duplicate = await chief.post('/patients', { familyName: 'Testduplicate' });
    const first = await chief.post(`/patients/${duplicate.id}/sessions`, {
      date: person.dateOf(0),
      ...RATED,
    });
    await chief.post(`/patients/${person.patient.id}/merge`, { duplicateId: duplicate.id });
    expect(await visits(person)).toEqual([first.id, null, null]);
    const late = await person.session(365, RATED);
    const year = { name: 'A year', day: 365, daysBefore: 9, daysAfter: 9 };
    await own.change({ timepoints: [...own.timepoints, year] });
    expect(await visits(person)).toEqual([first.id, null, null, late.id]);
  });

  it('stay as a clinician has set them', async () => {
    const person = await enrol(chief, study);
    const [before, weeks, months] = study.timepoints.map(({ id }) => id);
    const declined = await person.session(0, RATED);
    const late = await person.session(70, RATED);
    await person.change({ visits: { [before]: null, [weeks]: late.id, [months]: null } });
    await edit(declined, { notes: 'Edited' });
    await person.session(42, RATED);
    const last = await person.session(182, RATED);
    expect(await visits(person)).toEqual([null, late.id, last.id]);
    expect(await visits(person, 'state')).toEqual(['missed', 'outside', 'done']);
    expect(await person.change({ visits: { [before]: late.id } })).toMatchObject(
      refusal(409, /only one/),
    );
    expect(
      await person.change({ visits: { [before]: (await chief.newSession()).id } }),
    ).toMatchObject(refusal(404, /session/));
  });
});

describe('an enrolment', () => {
  it('has a pseudonym that is never given again', async () => {
    const study = await newStudy();
    const people = await Promise.all([chief, chief, other].map((site) => enrol(site, study)));
    expect(people.map(({ pseudonym }) => pseudonym).sort()).toEqual(['A-001', 'A-002', 'B-001']);
    await other.post(`/patients/${people[2].patient.id}/erase`, {
      familyName: IDENTITY.familyName,
    });
    expect((await enrol(other, study)).pseudonym).toBe('B-002');
  });

  it('needs a consent that lies in the past, and happens once', async () => {
    const study = await newStudy();
    const person = await enrol(chief, study);
    const { studyId, armId, startDate } = await person.read();
    const again = (consentDate) =>
      chief.send('POST', `/patients/${person.patient.id}/enrolments`, {
        studyId,
        armId,
        startDate,
        consentForm: '1',
        consentDate,
      });
    expect(await again(undefined)).toMatchObject(refusal(400, /consentDate/));
    expect(await again('2999-01-01')).toMatchObject(refusal(400, /future/));
    expect(await again(startDate)).toMatchObject(refusal(409, /already/));
    expect(
      await person.change({ withdrawal: { date: '2020-01-01', keepData: true } }),
    ).toMatchObject(refusal(400, /before the consent/));
  });

  it('gives the study what a withdrawal allows, and no more', async () => {
    const study = await newStudy();
    const person = await enrol(chief, study);
    const takes = [];
    for (const day of [0, 42, 182]) takes.push(await take(person, await person.session(day), day));
    for (const made of takes) await study.review(made);
    const exported = async () => (await study.tables()).long.map(({ value }) => value);

    await person.change({ withdrawal: { date: person.dateOf(42), keepData: true } });
    expect(await exported()).toEqual([0, 42]);
    expect(await visits(person, 'state')).toEqual(['done', 'done', 'withdrawn']);

    await person.change({ withdrawal: { date: person.dateOf(42), keepData: false } });
    const tables = await study.tables();
    expect([tables.wide, tables.long, tables.takes]).toEqual([[], [], []]);
    expect(provenanceOf(tables).participants_erased_or_withdrawn_with_data).toBe(1);
    expect((await study.get('/takes')).total).toBe(0);
    expect((await chief.send('GET', `${study.path}/analyses/${takes[0].analysisId}`)).status).toBe(
      404,
    );

    await person.change({ withdrawal: null });
    expect(await exported()).toEqual([0, 42, 182]);
  });
});

describe('a review', () => {
  it('decides what counts, and the results say what is left out', async () => {
    const study = await newStudy();
    const person = await enrol(chief, study);
    const session = await person.session(0);
    const made = [await take(person, session, 1), await take(person, session, 3)];
    await take(person, session, 100, { quality: 'unusable' });
    const counted = async (query) => {
      const { timepoints, warnings } = await study.results(query);
      return [timepoints[0].arms[0].mean?.value, ...warnings];
    };
    expect(await counted()).toEqual([undefined, 'Left out until reviewed: 3 recordings.']);
    expect(await counted('&analyses=not-rejected')).toEqual([
      2,
      'Included, though not reviewed: 2 recordings.',
      'Left out until reviewed: 1 recording.',
    ]);

    await expect(study.review(made[0], { accepted: false })).rejects.toThrow(/needed to reject/);
    await study.review(made[0], { accepted: false, reason: 'Blurred' });
    await study.review(made[1]);
    await expect(study.review(made[0])).rejects.toThrow(/Someone else/);
    expect(await counted()).toEqual([
      3,
      'Left out until reviewed: 1 recording.',
      'Left out as rejected: 1 recording.',
    ]);
    expect(await study.post('/lock')).toMatchObject(refusal(409, /1 is not reviewed/));

    await storeAnalysis(server, made[1].recordingId, { [JITTER]: 7 }, { versionId: 'another' });
    expect((await counted())[0]).toBe(3);
    await storeAnalysis(server, made[1].recordingId, { [JITTER]: 5 }, { versionId });
    expect((await counted()).slice(0, 2)).toEqual([
      undefined,
      'Left out until reviewed: 2 recordings.',
    ]);
  });
});

describe('a trial of eight', () => {
  /** Four in each arm, at the two sites in turn. The first visit is the mean of two takes. */
  const VALUES = [
    [[1.8, 2], 1.6, 1.2],
    [2.4, 1.8, 1.7],
    [1.5, 1.55, null],
    [2.1, null, 1.3],
    [2.2, 1, 0.8],
    [1.7, 0.9, 0.95],
    [2.8, 1.3, 0.7],
    [2, 1.45, null],
  ];
  const NAMES = {
    study: '=1+1 étude',
    arms: ['=1+1', '<b>x</b>'],
    timepoints: ["O'Neil", 'Après', 'Apres'],
  };
  const people = [];
  const takes = [];
  let study, raters;

  beforeAll(async () => {
    study = await newStudy({
      name: NAMES.study,
      description: 'Testnote',
      tasks: ['sustained-habitual', 'sustained-high'],
      scales: ['grbas.grade', 'visual.closure'],
      arms: NAMES.arms.map((name) => ({ name })),
      timepoints: DESIGN.timepoints.map((timepoint, at) => ({
        ...timepoint,
        name: NAMES.timepoints[at],
      })),
    });
    for (const [i, row] of VALUES.entries()) {
      const birthDate = i === 1 ? '1921-07-23' : IDENTITY.birthDate;
      const person = await enrol(i % 2 ? other : chief, study, { arm: Number(i > 3), birthDate });
      people.push(person);
      for (const [at, values] of row.entries()) {
        if (!values) continue;
        const details = { diagnoses: ['polyp', 'cyst'], ratings: { vhi10: 10 * at + i } };
        const session = await person.session([-1, 40, 190][at], details);
        for (const value of [values].flat())
          takes.push({ session, ...(await take(person, session, value)) });
      }
    }
    const { session } = takes[0];
    takes.push(await take(people[0], session, 0.1 + 0.2, { task: 'sustained-high' }));
    for (const made of takes) await study.review(made);
    await study.review(await take(people[0], session, 50, { quality: 'review' }), {
      accepted: false,
      reason: 'Testnote',
    });
    await people[7].change({
      withdrawal: { date: people[7].dateOf(100), reason: 'Testnote', keepData: true },
    });
    raters = [await study.rater('one'), await study.rater('two')];
  });

  it('has the counts on its dashboard', async () => {
    const dashboard = dashboardSchema.parse(await study.get('/dashboard'));
    const count = (rows, wanted) =>
      rows
        .filter((row) => Object.entries(wanted).every(([key, value]) => row[key] === value))
        .reduce((total, row) => total + row.count, 0);
    const [a, b] = study.sites.map(({ id }) => ({ siteId: id }));
    const armId = study.arms[1].id;
    expect(
      [{}, a, { ...b, armId, withdrawn: true }].map((wanted) => count(dashboard.enrolment, wanted)),
    ).toEqual([8, 4, 1]);
    expect(
      ['done', 'missed', 'withdrawn'].map((state) => count(dashboard.visits, { state })),
    ).toEqual([21, 2, 1]);
    expect(
      count(dashboard.visits, { ...b, state: 'missed', timepointId: study.timepoints[1].id }),
    ).toBe(1);
    expect(
      [a, b, { state: 'accepted' }, { ...a, state: 'rejected', quality: 'review' }].map((wanted) =>
        count(dashboard.takes, wanted),
      ),
    ).toEqual([14, 10, 23, 1]);
  });

  it("has SciPy's results", async () => {
    // From SciPy 1.17 (ttest_1samp, ttest_ind with equal_var=False) and statsmodels 0.15 (anova_oneway).
    const near = (value, low, high, p) => ({
      value: expect.closeTo(value, 6),
      low: expect.closeTo(low, 6),
      high: expect.closeTo(high, 6),
      p: p ? expect.closeTo(p, 7) : null,
    });
    const { timepoints } = studyResultsSchema.parse(await study.results());
    expect(timepoints[0].arms).toMatchObject([
      { mean: { n: 4, ...near(1.975, 1.374326432, 2.575673568) }, change: null },
      { mean: near(2.175, 1.435751677, 2.914248323), changeOverFirstArm: null },
    ]);
    expect(timepoints[1].arms).toMatchObject([
      { change: { n: 3, ...near(-0.2833333333, -1.091473895, 0.5248072288, 0.2704601718) } },
      {
        change: { n: 4, ...near(-1.0125, -1.682500691, -0.342499309, 0.01711778909) },
        changeOverFirstArm: near(-0.7291666667, -1.45611852, -0.002214813489, 0.04952864567),
      },
    ]);
    expect(timepoints[2]).toMatchObject({
      arms: [
        { mean: near(1.4, 0.7427589392, 2.057241061) },
        { changeOverFirstArm: near(-0.6833333333, -2.343592627, 0.9769259605, 0.221001645) },
      ],
      sites: [
        { mean: near(0.9, 0.2427589392, 1.557241061) },
        { mean: near(1.316666667, 0.3844252419, 2.248908091) },
      ],
      sitesP: expect.closeTo(0.1990038285, 6),
    });
  });

  it("keeps tasks apart, and has the clinicians' scores", async () => {
    expect((await study.results('&task=sustained-high')).timepoints[0].arms).toMatchObject([
      { mean: { n: 1, value: 0.1 + 0.2, low: null } },
      { mean: null },
    ]);
    const { timepoints, warnings } = await study.get('/results?outcome=vhi10');
    expect(timepoints[1].arms[1]).toMatchObject({
      mean: { value: 15.5 },
      change: { value: 10, p: null },
    });
    expect(warnings).toEqual([]);
    expect((await study.get('/results?outcome=audio.cpps')).warnings.join()).toMatch(
      /no value of this outcome: 21 visits/,
    );
  });

  it('shows raters ids of their own and nothing else, and measures their agreement', async () => {
    const path = `${study.path}/ratings`;
    const lists = await Promise.all(raters.map(async (rater) => (await rater.get(path)).items));
    expect(new Set(lists.flat().map(({ id }) => id)).size).toBe(2 * takes.length);
    expect(Object.keys(lists[0][0]).sort()).toEqual([
      'hasSound',
      'hasVideo',
      'id',
      'orientation',
      'scores',
      'version',
    ]);
    const rate = (rater, id, scores) => rater.send('POST', `${path}/${id}`, { scores, version: 0 });
    expect(await rate(raters[0], lists[1][0].id, {})).toMatchObject(refusal(404, /recording/));
    expect(await rate(raters[0], lists[0][0].id, { vhi10: 1 })).toMatchObject(
      refusal(400, /vhi10/),
    );

    // Only the database can tell which recording a rater's id stands for.
    for (const [r, scores] of [
      [0, 1, 2, 3, 3, 0, 2, 1],
      [0, 2, 2, 3, 1, 0, 3],
    ].entries()) {
      const { user } = await raters[r].get('/me');
      for (const [i, score] of scores.entries()) {
        const [{ id }] = await server.sql(
          'SELECT md5(concat("blindKey", $2::text, $3::text)) AS id FROM "Study" WHERE id = $1',
          [study.id, user.id, takes[i].recordingId],
        );
        await rate(raters[r], id, { 'grbas.grade': score, 'visual.closure': score });
      }
    }
    // From scikit-learn 1.9 (cohen_kappa_score) and the Python package krippendorff.
    const scale = (alpha, kappa) => ({
      recordings: 7,
      alpha: expect.closeTo(alpha, 8),
      pairs: [{ n: 7, equalShare: 4 / 7, kappa: expect.closeTo(kappa, 8) }],
    });
    expect(agreementSchema.parse(await study.get('/agreement'))).toMatchObject({
      raters: [
        { code: 'R1', rated: 8 },
        { code: 'R2', rated: 7 },
      ],
      scales: [scale(0.6758760108, 0.6911764706), scale(0.4583333333, 0.4166666667)],
    });
    expect((await study.tables()).wide[0].blinded_grbas_grade_habitual_t1).toBe(0.75);
  });

  it.each(FORMATS)('is read back from its %s export', async (format) => {
    const tables = await study.tables(format);
    const { wide, long, ratings, dictionary } = tables;
    const arm = format === 'csv' ? "'=1+1" : '=1+1';
    const rows = people.map(({ pseudonym }) => wide.find((row) => row.participant === pseudonym));
    expect(
      rows.map((row) => [1, 2, 3].map((t) => row[`gaw_jitterPercent_habitual_t${t}`])),
    ).toEqual(VALUES.with(0, [1.9, 1.6, 1.2]));
    expect(rows[0]).toMatchObject({
      ...{ site: 'A', arm, sex: 'female', age: 59, withdrawn_day: null, day_t1: -1, vhi10_t1: 0 },
      ...{ in_window_t1: 1, diagnoses_t1: 'polyp cyst', gaw_jitterPercent_high_t1: 0.1 + 0.2 },
    });
    expect(rows[1].age).toBe(90);
    expect(rows[7]).toMatchObject({ site: 'B', arm: '<b>x</b>', withdrawn_day: 100, day_t3: null });

    const jitter = long.filter(({ variable }) => variable === 'gaw_jitterPercent');
    expect(jitter).toHaveLength(22);
    expect(jitter[0]).toMatchObject({ participant: 'A-001', value: 1.9, takes: 2, unit: '%' });
    expect([...new Set(long.map(({ timepoint }) => timepoint))]).toEqual(NAMES.timepoints);
    expect(tables.takes.filter(({ review }) => review === 'rejected')).toMatchObject([
      { take: 3, gaw_jitterPercent: null },
    ]);
    expect(ratings).toHaveLength(15);

    const defined = (name) =>
      dictionary.filter(({ table }) => table === name).map(({ variable }) => variable);
    for (const name of ['wide', 'long', 'takes', 'ratings']) {
      const names = defined(name);
      expect(Object.keys(tables[name][0])).toEqual(names);
      expect(names.filter((variable) => !/^[a-z]\w{0,63}$/.test(variable))).toEqual([]);
      expect(new Set(names.map((variable) => variable.toLowerCase())).size).toBe(names.length);
    }
    expect(defined('long.variable')).toEqual(
      expect.arrayContaining(long.map(({ variable }) => variable)),
    );

    const files = unzipSync(await study.get('/export?format=csv'));
    const data = Buffer.concat(
      ['wide', 'long', 'takes', 'ratings'].map((name) => files[`${name}.csv`]),
    );
    expect(provenanceOf(tables)).toMatchObject({
      study: format === 'excel' ? NAMES.study : `'${NAMES.study}`,
      data_locked: 'no',
      arm_2: '<b>x</b>',
      data_sha256: sha256(data),
    });
  });

  it('tells its staff no identity, date or free text', async () => {
    for (const format of FORMATS) {
      const bytes = await study.get(`/export?format=${format}`);
      for (const part of Object.values(unzipSync(bytes))) expectAnonymous(Buffer.from(part));
    }
    for (const part of [
      '/dashboard',
      '/participants',
      '/agreement',
      '/results?outcome=vhi10',
      '/takes?state=accepted',
    ])
      expectAnonymous(JSON.stringify(await study.get(part)), people);
  });

  describe('once locked', () => {
    const published = async () => ({
      tables: await study.tables(),
      results: await study.results(),
      agreement: await study.get('/agreement'),
    });
    let locked, late;

    it('gives what it gave before', async () => {
      const open = await published();
      expect((await study.post('/lock')).status).toBe(200);
      locked = await published();
      open.tables.provenance.find(({ item }) => item === 'data_locked').value = 'yes';
      expect(locked).toEqual(open);
    });

    it("refuses the study's own changes", async () => {
      const { items } = await raters[0].get(`${study.path}/ratings`);
      for (const answer of [
        await study.change({ name: 'Another' }),
        await study.post('/reanalyse'),
        await study.post('/lock'),
        await study.post(`/analyses/${takes[0].analysisId}/review`, { accepted: true, version: 1 }),
        await raters[0].send('POST', `${study.path}/ratings/${items[0].id}`, {
          scores: {},
          version: items[0].version,
        }),
        await people[0].change({ armId: study.arms[1].id }),
        await people[0].change({ visits: { [study.timepoints[0].id]: null } }),
        await people[7].change({ withdrawal: null }),
      ])
        expect(answer).toMatchObject(refusal(409, /locked/));
      await expect(enrol(other, study)).rejects.toThrow(/locked/);
    });

    it('is untouched by the care that goes on at the sites', async () => {
      const [person] = people;
      const { session, recordingId } = takes[0];
      await edit(session, { date: person.dateOf(-9), ratings: { vhi10: 40 }, diagnoses: [] });
      await chief.ok('PATCH', `/patients/${person.patient.id}`, { version: 1, sex: 'male' });
      await storeAnalysis(server, recordingId, { [JITTER]: 9 }, { versionId });
      await take(person, session, 9);
      await chief.ok('PATCH', `/recordings/${takes[2].recordingId}`, {
        version: 1,
        sessionId: (await chief.newSession()).id,
      });
      late = await people[2].session(182, RATED);
      expect(await published()).toEqual(locked);
    });

    it('still honours withdrawal and erasure, and says so', async () => {
      await people[4].change({ withdrawal: { date: people[4].dateOf(100), keepData: true } });
      await people[5].change({ withdrawal: { date: people[5].dateOf(300), keepData: false } });
      await chief.post(`/patients/${people[6].patient.id}/erase`, {
        familyName: IDENTITY.familyName,
      });
      const { tables, results, agreement } = await published();
      expect(results.timepoints.map(({ arms }) => arms[1].mean?.n)).toEqual([2, 2, undefined]);
      for (const { warnings } of [results, agreement])
        expect(warnings).toContain('Withdrawn or erased since the data lock: 3 participants.');
      expect(provenanceOf(tables)).toMatchObject({
        participants: 6,
        participants_erased_or_withdrawn_since_lock: 3,
      });
    });

    it("takes in the sites' changes when it is unlocked, with a reason in the audit", async () => {
      expect((await study.post('/unlock')).status).toBe(400);
      await study.post('/unlock', { reason: 'A late visit' });
      expect((await visits(people[2]))[2]).toBe(late.id);
      expect((await study.tables()).wide[0]).toMatchObject({ sex: 'male', vhi10_t1: 40 });
      expect((await study.get('/audit?kind=change')).items[0]).toMatchObject({
        action: 'study.unlock',
        detail: 'A late visit',
      });
    });
  });
});

function expectAnonymous(content: Buffer | string, people = []) {
  // The workbook's XML namespaces hold years, but no day.
  expect(
    content
      .toString('latin1')
      .match(/Test(family|given|number|note|file|form)|(19|20)\d\d-\d\d-\d\d/gi),
  ).toBeNull();
  for (const { patient } of people) expect(content.includes(patient.id)).toBe(false);
}

describe('an uploaded recording that names its patient', () => {
  let study, person, recording, video;
  const state = async () => (await study.get('/takes')).items[0];

  beforeAll(async () => {
    study = await newStudy({ scales: ['grbas.grade'] });
    person = await enrol(chief, study);
    const size = { fps: 2000, frames: 300, width: 128, height: 128 };
    const phantom = await writePhantom(folder.path, { f0: 200, ...size });
    const [ffmpeg, chapters] = [(await findFfmpeg()).path, join(folder.path, 'chapters.txt')];
    writeFileSync(
      chapters,
      ';FFMETADATA1\ntitle=Testfamily\ndate=2021-03-17\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=100\ntitle=Testgiven\n',
    );
    const tagged = (path: string, name: string) => {
      const out = join(folder.path, name);
      execFileSync(ffmpeg, [
        ...['-v', 'error', '-i', path, '-i', chapters, '-map_metadata', '1', '-map_chapters', '1'],
        ...['-metadata:s', 'handler_name=Testnumber', '-c', 'copy', out],
      ]);
      return readFileSync(out);
    };
    video = tagged(phantom.video, 'tagged.mp4');
    const files = {
      video,
      audio: tagged(phantom.audio, 'tagged.wav'),
      sidecar: Buffer.from(
        JSON.stringify({
          Video: { 'Frames per second [Hz]': 2000 },
          Patient: IDENTITY,
          Date: '2021-03-17',
        }),
      ),
    };
    for (const file of Object.values(files)) expect(file.includes('Testfamily')).toBe(true);
    const announced = Object.entries(files).map(([role, { length }]) => [
      role,
      { fileName: `Testfile.${role}`, bytes: length },
    ]);
    const { id, assets } = await chief.post(
      `/sessions/${(await person.session(0)).id}/recordings`,
      Object.fromEntries(announced),
    );
    for (const asset of assets)
      await chief.ok('PUT', `/assets/${asset.id}/content`, files[asset.role]);
    recording = await chief.get(`/recordings/${id}`);
    await chief.finished(recording.analyses[0]);
  });

  it('names no one in any file that staff or raters get', async () => {
    const path = `${study.path}/analyses/${(await state()).analysisId}`;
    const analysis = await chief.get(path);
    expectAnonymous(JSON.stringify(analysis), [person]);
    expect(JSON.stringify(analysis)).not.toContain(sha256(video));
    const rater = await study.rater('one');
    const item = `${study.path}/ratings/${(await rater.get(`${study.path}/ratings`)).items[0].id}`;

    const { files } = await chief.get(`/analyses/${analysis.analysisId}`);
    const given = async (user, from) => {
      const names = [];
      for (const { name } of files) {
        const { status, bytes, headers } = await user.send('GET', `${from}/files/${name}`);
        expectAnonymous(bytes.toString('latin1') + [...headers].join());
        if (status === 200) names.push(name);
      }
      return names;
    };
    expect((await given(rater, item)).sort()).toEqual(['frames.bin', 'frames.json', 'voice.wav']);
    expect(await given(chief, path)).toEqual(analysis.files.map(({ name }) => name));
    expect(analysis.files.map(({ name }) => name)).toContain('view.json');
  });

  it('is analysed again for a new version, and then needs a new review', async () => {
    const { analysisId } = await state();
    await server.sql(`INSERT INTO "AnalysisVersion" VALUES ('old', '0', '', '', '2000-01-01');
      UPDATE "Study" SET "analysisVersionId" = 'old' WHERE id = '${study.id}';
      SET session_replication_role = replica;
      UPDATE "Analysis" SET "versionId" = 'old' WHERE id = '${analysisId}'`);
    await study.review({ analysisId });
    expect(await study.get()).toMatchObject({
      analysisVersion: { id: 'old' },
      currentAnalysisVersion: { id: versionId },
    });

    expect((await study.post('/reanalyse')).body).toEqual({ queued: 1 });
    expect((await study.post('/reanalyse')).body).toEqual({ queued: 0 });
    await until(async () => (await state()).state !== 'waiting');
    expect((await state()).state).toBe('unreviewed');
    await study.review(await state());
    expect((await study.tables()).wide[0].gaw_f0_t1).toBeCloseTo(200, 0);
    expect((await chief.get(`/recordings/${recording.id}`)).analyses).toHaveLength(2);
  });
});
