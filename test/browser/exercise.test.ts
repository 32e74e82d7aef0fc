import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectOf, QUARTER, writeSvp } from '@rima/score';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { singer, vibrato, wavOf } from '../../libs/exercise/src/singer.fixture.js';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { seriousFaults } from './axe.js';
import { openBrowser } from './browser.js';
import { Person } from './person.js';

const folder = scratchFolder();
let server, browser, page, user, admin, patient, sessions;

function saved(name, content) {
  writeFileSync(join(folder.path, name), content);
  return join(folder.path, name);
}

/** A3, C♯4 and E4 of 1.5 s each: sharp and soft, flat with a vibrato, and true and loud. */
const TRUTH = [
  { pitch: 57, cents: 30, db: -36 },
  { pitch: 61, cents: -20, db: -24, hz: 6, extent: 50 },
  { pitch: 64, cents: 0, db: -12 },
];

/** The singer comes in 0.2 s after the count-in of 3 s. */
function singing(share = 1) {
  const tones = TRUTH.map(({ pitch, cents, db, hz = 0, extent = 0 }, i) => ({
    ...{ start: 3.2 + 1.5 * i, end: 4.7 + 1.5 * i, pitch, db },
    cents: (t) => share * cents + vibrato(hz, extent)(t),
  }));
  return wavOf(singer(tones, 11, 48_000), 48_000);
}

/** An octave and a third too high, at 120 beats a minute, and with a wrong last note. */
const SCORE = writeSvp(
  projectOf([
    {
      name: 'Voice',
      notes: [73, 77, 78].map((pitch, i) => ({
        pitch,
        onset: 3 * i * QUARTER,
        duration: 3 * QUARTER,
        lyrics: 'a',
      })),
    },
  ]),
);

const SCRIPT = `function main() {
  var notes = SV.getMainEditor().getSelection().getSelectedNotes();
  var form = SV.showCustomDialog({ title: '<b>Last</b> note', buttons: 'OkCancel', widgets: [
    { type: 'Slider', name: 'by', label: 'Semitones', minValue: 0, maxValue: 5, interval: 1, default: 0 },
    { type: 'ComboBox', name: 'way', label: 'Direction', choices: ['Down', 'Up'] },
    { type: 'CheckBox', name: 'sure', text: 'Really' },
    { type: 'TextArea', name: 'why', label: 'Why' } ] }).answers;
  if (form.sure) notes[2].setPitch(notes[2].getPitch() + (form.way ? form.by : -form.by));
  var syllable = SV.showInputBox('Syllable', 'To sing on', 'a');
  notes.forEach(function (note) { note.setLyrics(syllable); });
  SV.showMessageBox('Done', form.why);
}`;

const numbers = (cells) => cells.map((cell) => Number(cell.replace('−', '-')));
const near = (value, most) =>
  expect.toSatisfy((found) => Math.abs(found - value) <= most, `${value} ± ${most}`);
const takesOf = async ({ id }) => (await admin.get(`/sessions/${id}/exercise-takes`)).items;

beforeAll(async () => {
  server = await startServer(join(folder.path, 'data'), { RIMA_WORKERS: '0' });
  admin = new Client(server.url);
  await admin.post('/setup', ACCOUNT);
  patient = await admin.post('/patients', { familyName: 'P-001' });
  sessions = [];
  for (const date of ['2026-03-04', '2026-06-04'])
    sessions.push(await admin.post(`/patients/${patient.id}/sessions`, { date }));
  browser = await openBrowser(server.url, [
    '--use-fake-ui-for-media-stream',
    '--use-fake-device-for-media-stream',
    `--use-file-for-fake-audio-capture=${saved('microphone.wav', singing())}%noloop`,
  ]);
  page = browser.page;
  user = new Person(page);
  await page.goto(`/sessions/${sessions[0].id}`);
  await user.fill({ Email: ACCOUNT.email, Password: ACCOUNT.password });
  await user.button('Sign in').click();
});
afterAll(async () => {
  await browser?.close();
  await server?.stop().finally(folder.remove);
});

it("moves an uploaded score into the patient's range, and says what is wrong with another file", async () => {
  await user.follow('New exercise');
  await user.sees('9 notes');
  await user.fill({ Score: 'From a file …' });
  await page.getByLabel('Score file').setInputFiles(saved('notes.txt', 'do re mi'));
  expect(await user.region('Model').getByRole('alert').innerText()).toMatch(/MusicXML/);
  await page.getByLabel('Score file').setInputFiles(saved('Triad.svp', SCORE));
  await user.fill({ "Patient's lowest note": 'E3', "Patient's highest note": 'G4' });
  await user.sees('3 notes · A3 to D4 · 4.5 s');
});

it('runs a script, with its dialogs as forms and its words as text', async () => {
  await user.fill({ Script: 'From a file …' });
  await page.getByLabel('Script file').setInputFiles(saved('last.js', SCRIPT));
  const form = page.getByRole('form', { name: '<b>Last</b> note' });
  await form.getByLabel('Semitones').press('ArrowRight');
  await page.keyboard.press('ArrowRight');
  await user.fill({ Direction: 'Up', Really: true, Why: '<i>a fifth</i>' }, form);
  expect(await user.button('Record').isDisabled()).toBe(true);
  expect(await seriousFaults(page)).toEqual([]);
  await user.button('OK').press('Enter');
  await page.getByRole('form', { name: 'Syllable' }).waitFor();
  await page.keyboard.press('Tab');
  await page.keyboard.type('mi\n');
  await user.sees('Done: <i>a fifth</i>');
  await user.sees('3 notes · A3 to E4 · 4.5 s');
});

it('plays the sung model', async () => {
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function (...when) {
      const loudest = this.buffer.getChannelData(0).reduce((a, b) => Math.max(a, b));
      globalThis.played = { seconds: this.buffer.duration, loudest };
      start.apply(this, when);
    };
  });
  await user.button('Hear it').press('Enter');
  await user.button('Stop').waitFor();
  await page.keyboard.press('Enter');
  await user.button('Hear it').waitFor();
  expect(await page.evaluate(() => globalThis.played)).toEqual({
    seconds: near(5, 0.5),
    loudest: near(0.6, 0.3),
  });
});

it('is calibrated by a steady sound, and not by silence', async () => {
  const dialog = await user.open('Calibrate');
  await user.fill({ "The meter's reading (dB SPL)": 74 }, dialog);
  await dialog.locator('button.primary').click();
  await user.sees('The microphone heard almost nothing');
  // The browser reads the file anew each time that the microphone is opened.
  saved(
    'microphone.wav',
    wavOf(singer([{ start: 0, end: 6, pitch: 57, db: -20 }], 6, 48_000), 48_000),
  );
  await user.send(dialog);
  await user.sees('Full scale is 94.0 dB SPL');
  saved('microphone.wav', singing());
});

it('keeps a take that the server has not got, through a visit to another page', async () => {
  await page.route(/sessions\/.*exercise-takes/, (route) =>
    route.request().method() === 'POST' ? route.abort() : route.continue(),
  );
  await user.button('Record').press('Enter');
  await user.sees('Stay silent');
  await user.sees('A take is not saved yet');
  expect(await takesOf(sessions[0])).toEqual([]);
  await page.unrouteAll();
  await user.follow('4 Mar 2026');
  const download = page.waitForEvent('download');
  await user.button('Save as a file').click();
  const file = readFileSync(await (await download).path());
  await user.button('Send again').click();
  await user.link('Triad.svp').waitFor();
  expect(await takesOf(sessions[0])).toMatchObject([{ sha256: sha256(file) }]);
  expect(await seriousFaults(page)).toEqual([]);
});

it('shows the pitch, vibrato and levels that the microphone was given', async () => {
  await user.follow('Triad.svp');
  const rows = await user.cells('Notes');
  expect(rows.map(([note]) => note)).toEqual(['A3 mi', 'C♯4 mi', 'E4 mi']);
  expect(numbers(rows.map((row) => row[1]))).toEqual(TRUTH.map(({ cents }) => near(cents, 1)));
  expect(numbers(rows[1].slice(2))).toEqual([6, near(50, 1)]);
  expect([rows[0][2], rows[2][2]]).toEqual(Array(2).fill('No regular vibrato.'));
  await user.sees('Good quality');

  const { result, description } = await admin.get(
    `/exercise-takes/${(await takesOf(sessions[0]))[0].id}`,
  );
  expect(description.processing).toEqual([]);
  expect(result.profile).toMatchObject(
    TRUTH.map(({ pitch, db }) => ({ pitch, loudest: near(db + 94, 0.2) })),
  );
  await page
    .getByRole('img', { name: /^Voice range profile: A3 from .*, C♯4 from .*, E4 from / })
    .waitFor();

  // In the plot, the middle of each note's sung pitch lies so many cents from the note's bar.
  const drawn = await user
    .region('Sung pitch over the notes')
    .getByRole('img')
    .evaluate((svg) => {
      const points = [
        ...svg
          .querySelector('.sung')
          .getAttribute('d')
          .matchAll(/([\d.]+),([\d.]+)/g),
      ];
      return [...svg.querySelectorAll('.written')].map((bar) => {
        const { x, y, width, height } = bar.getBBox();
        const inside = points.filter(([, at]) => Math.abs(at - x - width / 2) < width / 3);
        const middle = inside.reduce((total, [, , at]) => total + Number(at), 0) / inside.length;
        return (100 * (y + height / 2 - middle)) / height;
      });
    });
  expect(drawn).toEqual(TRUTH.map(({ cents }) => near(cents, 4)));
  expect(await seriousFaults(page)).toEqual([]);
});

it('repeats the exercise at a later visit, and shows the course', async () => {
  await page.goto(`/sessions/${sessions[1].id}/exercise`);
  expect(await page.getByLabel("Patient's lowest note").inputValue()).toBe('52');
  await user.fill({ Score: 'As on 4 Mar 2026: Triad.svp' });
  await user.sees('3 notes · A3 to E4');
  const dialog = await user.open('Send a WAV');
  await dialog.getByLabel('Recording').setInputFiles(saved('later.wav', singing(0.3)));
  await user.send(dialog);
  await user.sees('The take is saved in the session');

  const course = async () => {
    await page.goto(`/patients/${patient.id}/course`);
    const label = await user.region('Pitch error').getByRole('img').getAttribute('aria-label');
    return [...label.matchAll(/(\d+) on ([^,]+)/g)].map(([, cents, day]) => [Number(cents), day]);
  };
  expect(await course()).toEqual([
    [near(50 / 3, 2), '4 Mar 2026'],
    [5, '4 Jun 2026'],
  ]);
  expect(await user.region('Singing exercises').getByRole('list').count()).toBe(0);
  expect(await seriousFaults(page)).toEqual([]);

  await page.goto(`/exercises/${(await takesOf(sessions[0]))[0].id}`);
  await user.button('Leave out of the course').click();
  await user.sees('This take is left out');
  expect(await course()).toEqual([[5, '4 Jun 2026']]);
  expect(browser.faults).toEqual([]);
});
