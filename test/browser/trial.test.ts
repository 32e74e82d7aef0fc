import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { writePhantom } from '@rima/phantom';
import { strFromU8, unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { seriousFaults } from './axe.js';
import { openBrowser } from './browser.js';
import { Person } from './person.js';

const STUDY = 'Surgery against therapy <i>1</i>';
const DAYS = ['2025-01-08', '2025-02-21', '2025-07-11'];
const SHOWN_DAYS = ['8 Jan 2025', '21 Feb 2025', '11 Jul 2025'];
/** VHI-10 scores at the three visits. One patient misses the last. */
const PATIENTS = [
  { name: 'Müller', site: 0, arm: 'Surgery', scores: [30, 14, 10] },
  { name: "O'Neil", site: 0, arm: 'Therapy', scores: [24, 20, 18] },
  { name: '=1+1', site: 1, arm: 'Surgery', scores: [26, 12, 8] },
  { name: '<b>x</b>', site: 2, arm: 'Therapy', scores: [28, 22] },
];
const SOON = { timeout: 30_000 };

const folder = scratchFolder();
const clinics = [];
const raters = [];
let server, browser, lead;

const newPerson = async () => new Person(await browser.newPage());
const openStudy = (tab) =>
  lead
    .follow('Studies', STUDY)
    .then(() => lead.link(tab, lead.page.getByRole('navigation', { name: 'Study' })).click());

async function openPatient(person, name) {
  await person.page.goto('/patients');
  await person.link(name, person.region('Patient list')).click();
  await person.region('Sessions').waitFor();
}

async function upload(person, name, day, f0, seed) {
  const { video, audio, sidecar } = await writePhantom(folder.path, {
    ...{ width: 128, height: 128, glottisLength: 80, frames: 480, f0, seed },
    ...{ audioOffsetSeconds: 0, syncChannel: 'none' },
  });
  await openPatient(person, name);
  await person.link(day, person.region('Sessions')).click();
  const files = {
    Video: video,
    'Audio (optional)': audio,
    "OpenHSV's .meta file (optional)": sidecar,
  };
  for (const [label, file] of Object.entries(files))
    await person.page.getByLabel(label, { exact: true }).setInputFiles(file);
  await person.button('Upload and analyse').click();
  await person.region('Parameters').waitFor();
}

beforeAll(async () => {
  server = await startServer(join(folder.path, 'data'));
  browser = await openBrowser(server.url);
  lead = new Person(browser.page);
});
afterAll(async () => {
  await browser?.close();
  await server?.stop();
  folder.remove();
});

describe('a trial of surgery against therapy at three sites', () => {
  it('is set up, and its people join by their links', async () => {
    await lead.page.goto('/');
    await lead.fill({
      Site: 'Site A',
      'Your name': 'Lead',
      Email: ACCOUNT.email,
      Password: ACCOUNT.password,
    });
    await lead.button('Create account').click();
    await lead.follow('People');
    const links = [await lead.obtain('Invite', { Email: 'a@example.org' })];
    await lead.follow('Server');
    for (const site of ['B', 'C'])
      links.push(
        await lead.obtain('Add site', {
          Name: `Site ${site}`,
          'Email of its first admin': `${site}@example.org`,
        }),
      );
    for (const link of links)
      clinics.push(await (await newPerson()).join(link, `Clinician ${clinics.length + 1}`));

    await lead.follow('Studies', 'New study');
    await lead.button('Add arm').click();
    await lead.fill({ Name: STUDY, 'Arm 1': 'Therapy', 'Arm 2': 'Surgery', 'GRBAS grade': true });
    for (const [row, name, Day] of [
      [2, 'Six weeks', 42],
      [3, 'Six months', 182],
    ]) {
      await lead.button('Add timepoint').click();
      await lead.fill(
        { [`Timepoint ${row}`]: name, Day, 'Days before': 14, 'Days after': 14 },
        lead.page.getByRole('group', { name: `Timepoints, row ${row}` }),
      );
    }
    await lead.button('Create study').click();
    await lead.act('Choose sites', { 'Site B': true, 'Site C': true });
    expect(await lead.cells('Design')).toEqual([
      ['Before', '0', 'Day −30 to day 0'],
      ['Six weeks', '42', 'Day 28 to day 56'],
      ['Six months', '182', 'Day 168 to day 196'],
    ]);
    await openStudy('People');
    for (const number of [1, 2]) {
      const link = await lead.obtain('Invite', {
        Email: `rater${number}@example.org`,
        Role: 'Rater: scores recordings, blinded',
      });
      raters.push(await (await newPerson()).join(link, `Rater ${number}`));
    }
  });

  it('imports a list, and asks how its dates are written', async () => {
    const [clinic] = clinics;
    await clinic.follow('Patients', 'Import a list');
    const buffer = Buffer.from(
      "Surname;Date of birth;MRN\nMüller;03/04/1970;007\nO'Neil;05/06/1980;008\n",
    );
    await clinic.page
      .getByLabel('CSV or Excel file')
      .setInputFiles({ name: 'list.csv', mimeType: 'text/csv', buffer });
    const question = clinic.page.locator('.banner select').first();
    await question.waitFor();
    expect(await clinic.button(/^Add \d/).count()).toBe(0);
    await question.selectOption('day-first');
    await clinic.button('Add 2 patients').click();
    await clinic.follow('Go to the patients');
    await clinic.fill({ 'Find a patient': '3.4.1970 Mueler' });
    await expect
      .poll(() => clinic.cells('Patient list'), SOON)
      .toEqual([[expect.stringMatching(/^Müller/), '3 Apr 1970', '007']]);
  });

  it('warns of a duplicate, and merges it', async () => {
    const [clinic] = clinics;
    await clinic.fill({
      'Family name or pseudonym': 'Mueller',
      'Birth date (optional)': '1970-04-03',
    });
    await clinic.button('Add patient').click();
    await clinic.button('Add as a different person').click();
    await clinic.sees('This may be the same person');
    await clinic.follow('Müller');
    await clinic.sees('This may be the same person as Mueller');
    const dialog = await clinic.open('Merge');
    await dialog.getByRole('radio', { name: /Mueller/ }).check();
    await clinic.send(dialog);
    expect(await clinic.page.getByText('This may be the same person').count()).toBe(0);
  });

  it('enrols at each site, and rates each visit', async () => {
    for (const { name, site, arm, scores } of PATIENTS) {
      const clinic = clinics[site];
      if (site === 0) await openPatient(clinic, name);
      else {
        await clinic.follow('Add a patient');
        await clinic.fill({ 'Family name or pseudonym': name });
        await clinic.button('Add patient').click();
      }
      await clinic.act('Enrol in a study', {
        Arm: arm,
        'Consent given on': '2025-01-02',
        'Version of the form': '1',
        'Start date': '2025-01-10',
      });
      expect(await clinic.page.getByRole('heading', { level: 1 }).innerText()).toBe(name);
      for (const [visit, score] of scores.entries()) {
        await clinic.fill({ Date: DAYS[visit] });
        await clinic.button('Add session').click();
        await clinic.act('Enter ratings', { 'VHI-10': score });
        await clinic.page.goBack();
      }
    }
    await clinics[2].follow('Patients');

    expect(await clinics[2].cells('Patient list')).toEqual([['<b>x</b>', '', '']]);
  });

  it("does not let one edit overwrite another's", async () => {
    for (const person of [lead, clinics[0]]) {
      await openPatient(person, 'Müller');
      await person.link(SHOWN_DAYS[0], person.region('Sessions')).click();
    }
    const dialog = await lead.open('Edit session');
    await clinics[0].act('Edit session', { Polyp: true });
    await lead.page.evaluate(() => dispatchEvent(new Event('focus')));
    await lead.fill({ Notes: 'Typed meanwhile' }, dialog);
    await lead.button('Save').click();
    expect(await dialog.getByRole('alert').innerText()).toMatch(/else/);
    expect(await dialog.getByLabel('Notes').inputValue()).toBe('Typed meanwhile');
    await lead.button('Cancel').click();
    expect(await lead.region('Diagnosis and notes').innerText()).toContain('Polyp');
  });

  it("moves a misfiled recording, and shows a patient's change against the noise", async () => {
    const [clinic] = clinics;
    await upload(clinic, 'Müller', SHOWN_DAYS[0], 200, 1);
    await upload(clinic, 'Müller', SHOWN_DAYS[0], 201, 2);
    await upload(clinic, "O'Neil", SHOWN_DAYS[1], 260, 3);
    const dialog = await clinic.open('Move');
    await dialog.getByRole('radio', { name: /Müller/ }).check();
    await dialog.getByLabel('Session of Müller').waitFor();
    await clinic.send(dialog);
    await clinic.follow(/^Müller, born/);
    await clinic.act('Add intervention', { Kind: 'Surgery', Date: '2025-01-10' });
    await clinic.follow('Course over time');
    const chart = clinic.page.getByRole('img', {
      name: 'VHI-10: 30 on 8 Jan 2025, 14 on 21 Feb 2025, 10 on 11 Jul 2025',
    });
    expect(await chart.textContent()).toContain('Surgery');

    await clinic.page.goBack();
    await clinic.follow('Compare two sessions');
    await clinic.fill({ To: SHOWN_DAYS[1] });
    await clinic.sees(/Beyond noise/);
    const [, from, to, , verdict] = (await clinic.cells('Change'))[0];
    expect([Number(from), Number(to), verdict]).toEqual([
      expect.closeTo(200.5, 0),
      expect.closeTo(260, 0),
      expect.stringMatching(/^Beyond noise/),
    ]);
    expect(await clinic.page.getByRole('list', { name: 'Warnings' }).innerText()).toMatch(/pitch/i);
  });

  it('reviews each analysis', async () => {
    await openStudy('Set-up');
    const dialog = await lead.open('Re-analyse');
    await lead.button('Re-analyse', dialog).click();
    await lead.sees('Every recording has an analysis of this version');
    await lead.button('Done').click();
    await openStudy('Review');
    await lead
      .link(/take 1$/)
      .first()
      .click();
    for (const step of ['reject', 'accept', 'accept']) {
      await lead.sees(/^Frame \d+$/);
      const here = lead.page.url();
      expect(await lead.page.locator('main').innerText()).not.toMatch(/Müller|2025/);
      if (step === 'reject') await lead.act('Reject', { Reason: 'Glare' });
      else await lead.button('Accept and go on').click();
      await lead.page.waitForURL((url) => url.href !== here);
    }
    expect((await lead.cells('Recordings')).map((cells) => cells.at(-1)).sort()).toEqual([
      'Accepted',
      'Accepted',
      'Rejected Glare',
    ]);
  });

  it('has two raters score blind', async () => {
    for (const rater of raters) {
      await rater.follow(STUDY);
      for (const done of [0, 1]) {
        await rater.sees(`Recording ${done + 1}`);
        await rater.sees('Frame 0');
        await rater.button('Listen to the voice').click();
        await rater.page.waitForFunction(() => document.querySelector('audio').duration > 0);
        expect(await rater.page.locator('.screen polygon, figure').count()).toBe(0);
        if (rater === raters[0] && done === 0) expect(await seriousFaults(rater.page)).toEqual([]);
        expect(await rater.page.locator('.columns').innerText()).not.toMatch(
          /Müller|Before|weeks|Surgery/,
        );
        await rater.fill({ Grade: '2 Moderate' });
        await rater.button('Save and go on').click();
      }
      await rater.sees('All are rated');
    }
    await openStudy('Agreement');
    expect((await lead.cells('Agreement between raters'))[0].at(-1)).toContain('100 % of 2');
  });

  it('counts the visits, and gives the results', async () => {
    await openStudy('Dashboard');
    expect((await lead.cells('Enrolment')).at(-1)).toEqual(['All sites', '2', '2', '4', '0']);
    expect((await lead.cells('Visits')).at(-1)).toEqual([
      'All sites',
      '4 done',
      '4 done',
      '3 done 1 missed',
    ]);
    await lead.follow('Visits missed');
    expect((await lead.cells('Participants')).map((cells) => cells.slice(1))).toEqual([
      ['Site C', 'Therapy', 'Done day −2', 'Done day 42', 'Missed'],
    ]);
    await lead.follow('Results');
    await lead.fill({ Outcome: 'VHI-10' });
    // Changes of −16 and −14 have a standard error of 1, and t(0.975, 1) is 12.706.
    expect((await lead.cells('VHI-10'))[3][2]).toMatch(/^−15.0 \(−27.7 to −2.29\) n = 2/);
  });

  it('has no page on which axe finds anything serious, or that is wider than a tablet', async () => {
    const { page } = lead;
    const idsOf = async (table) =>
      (await server.sql(`SELECT id FROM "${table}"`)).map(({ id }) => id);
    const [{ recordings, sessions, patients }] = await server.sql(
      'SELECT r.id AS recordings, s.id AS sessions, s."patientId" AS patients FROM "Recording" r JOIN "Session" s ON s.id = r."sessionId"',
    );
    const [[studies], [analysis]] = [await idsOf('Study'), await idsOf('Analysis')];
    await openStudy('Dashboard');
    const tabs = await page
      .getByRole('navigation', { name: 'Study' })
      .getByRole('link')
      .evaluateAll((links) => links.map(({ pathname }) => pathname));
    const routes = readdirSync(join(import.meta.dirname, '../../apps/web/src/app'), {
      recursive: true,
    })
      .filter((file) => file.endsWith('page.tsx') && !file.includes('...'))
      .map((file) =>
        `/${file.replace('page.tsx', '')}`.replace(
          /(\w+).\[id\]/,
          (_, kind) => `${kind}/${{ recordings, sessions, patients }[kind]}`,
        ),
      );
    await page.setViewportSize({ width: 768, height: 1024 });
    const faults = [];
    for (const path of [...routes, ...tabs, `/studies/${studies}/review/${analysis}`, '/nowhere']) {
      await page.goto(path);
      await page.waitForFunction(
        () => document.querySelector('main').innerText && !document.querySelector('.pending'),
      );
      faults.push(...(await seriousFaults(page)));
      if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth))
        faults.push(`${path} is too wide`);
    }
    expect(faults).toEqual([]);
    await openStudy('Dashboard');
  });

  it('locks the data, and exports it without names or dates', async () => {
    await lead.follow('Set-up');
    await lead.act('Lock the data');
    await lead.sees('Data locked on');
    await lead.follow('Export');
    const text = Object.values(unzipSync(await lead.download('Download for R')))
      .map((file) => strFromU8(file))
      .join('\n');
    expect(text).toContain('Six weeks');
    for (const secret of [...PATIENTS.map(({ name }) => name), ...DAYS, 'Glare', '.mp4'])
      expect(text).not.toContain(secret);
    await openStudy('Audit');
    await lead.fill({ Show: 'Exports and downloads' });
    await expect
      .poll(
        async () =>
          (await lead.cells('Who read or changed what')).map((cells) => cells.slice(2, 4)),
        SOON,
      )
      .toEqual([['Lead', 'Study: export']]);
  });

  it('resets a password, and revokes a token', async () => {
    const [clinic] = clinics;
    await clinic.follow('Clinician 1');
    const token = await clinic.obtain('New token', { Name: 'Script' });
    const status = async () =>
      (await fetch(`${server.url}/api/v1/me`, { headers: { authorization: `Bearer ${token}` } }))
        .status;
    expect(await status()).toBe(200);
    await lead.page.goto('/people');
    await lead.act('Revoke');
    expect(await status()).toBe(401);
    await clinic.page.goto(await lead.obtain('Reset password', {}, lead.row('Clinician 1')));
    await clinic.fill({ 'New password': 'another password' });
    await clinic.button('Set password').click();
    await clinic.region('Find a patient').waitFor();
  });

  it('exports and erases a patient, whom another site never saw', async () => {
    const admin = clinics[2];
    await openPatient(admin, '<b>x</b>');
    await lead.page.goto(admin.page.url());
    await lead.sees('There is no such patient.');
    expect(
      Object.values(unzipSync(await admin.download('Export all data'))).some((file) =>
        strFromU8(file).includes('<b>x</b>'),
      ),
    ).toBe(true);
    await admin.act('Erase', { 'Type the family name to confirm': '<b>x</b>' });
    await admin.sees('No patients yet.');
    expect(browser.faults).toEqual([]);
  });
});
