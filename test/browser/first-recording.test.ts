import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatValue, RESEARCH_NOTICE } from '@rima/contracts';
import { encodeVideo } from '@rima/media';
import { createPhantom } from '@rima/phantom';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, sha256 } from '../support/client.js';
import { dataPath, hasData } from '../support/data.js';
import { scratchFolder } from '../support/processes.js';
import { rima, startServer } from '../support/server.js';
import { openBrowser } from './browser.js';

const NAME = "<b>O'Neil</b>";
const folder = scratchFolder();
const figures = [];
let server, browser, page, clip, sessionUrl, expected;

/** Neither clip's header states its capture rate. */
async function chooseClip() {
  if (hasData)
    return { path: dataPath('openhsv', 'oscillating_vocal_folds.mp4'), fps: 1000, f0: 149 };
  const phantom = createPhantom({ f0: 187, fps: 2000, frames: 120, driftX: 24 });
  const path = join(folder.path, 'export.mp4');
  await encodeVideo(path, phantom.frames(), { fps: 25 });
  return { path, fps: 2000, f0: 187 };
}

beforeAll(async () => {
  clip = await chooseClip();
  const out = join(folder.path, 'by command');
  const command = rima(['analyze', clip.path, '--fps', String(clip.fps), '--out', out]);
  server = await startServer(join(folder.path, 'data'));
  expect(await command.ended, command.output()).toBe(0);
  expected = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
  browser = await openBrowser(server.url);
  page = browser.page;
});
afterAll(async () => {
  await browser?.close();
  await server?.stop();
  folder.remove();
  console.log(figures.join('\n'));
});

const field = (label) => page.getByLabel(label, { exact: typeof label === 'string' });
const press = (name) => page.getByRole('button', { name, exact: true }).click();
const region = (name) => page.getByRole('region', { name, exact: true });
const valueOf = async (id) =>
  Number(await page.locator(`[data-parameter="${id}"] data`).getAttribute('value'));

async function upload(file, rate = '') {
  await page.goto(sessionUrl);
  await field('Video').setInputFiles(file);
  await field(/^Capture rate/).fill(rate);
  await press('Upload and analyse');
}

async function download(name) {
  const started = page.waitForEvent('download');
  await page.getByRole('link', { name, exact: true }).click();
  return readFileSync(await (await started).path());
}

describe('from an empty server to a result', () => {
  it('makes the first account, a patient and a session', async () => {
    await page.goto('/');
    await field('Site').fill(ACCOUNT.siteName);
    await field('Your name').fill(ACCOUNT.name);
    await field('Email').fill(ACCOUNT.email);
    await field('Password').fill(ACCOUNT.password);
    await press('Create account');
    await page.getByRole('link', { name: 'Add a patient' }).click();
    await field(/^Family name/).fill(NAME);
    await press('Add patient');
    await press('Add session');
    await region('New recording').waitFor();
    sessionUrl = page.url();

    expect(await page.getByRole('navigation', { name: 'Breadcrumb' }).innerText()).toContain(NAME);
    expect(await page.getByText(RESEARCH_NOTICE).isVisible()).toBe(true);
  });

  it('shows the progress of an upload, then the same numbers as rima analyze', async () => {
    // Holds back the result, which on a fast machine could come before the page.
    const holder = new pg.Client(server.databaseUrl);
    await holder.connect();
    try {
      await holder.query('BEGIN; LOCK "Analysis" IN SHARE MODE');
      await upload(clip.path, clip.fps.toLocaleString('en'));
      await page.getByRole('progressbar', { name: /^(Outlining|Measuring|Saving)/ }).waitFor();
    } finally {
      await holder.end();
    }
    const f0 = await valueOf('gaw.f0');
    expect(Math.abs(f0 / clip.f0 - 1)).toBeLessThan(0.02);

    const shown = await page
      .locator('[data-parameter]:has(data)')
      .evaluateAll((rows) =>
        rows.map((row) => [row.dataset.parameter, row.querySelector('data').textContent]),
      );
    const measured = Object.entries(expected.parameters).filter(([, { value }]) => value !== null);
    expect(Object.fromEntries(shown)).toEqual(
      Object.fromEntries(measured.map(([id, { value }]) => [id, formatValue(value)])),
    );
    const { parameters, quality } = JSON.parse(await download('Result, for programs'));
    expect({ parameters, quality }).toEqual({
      parameters: expected.parameters,
      quality: expected.quality,
    });
    expect(await region('Parameters').innerText()).toContain(
      expected.parameters['audio.f0'].reason,
    );
    figures.push(
      `${hasData ? 'Real clip' : 'Phantom'}: F0 ${formatValue(f0)} Hz (expected ${clip.f0}); ` +
        `${measured.length} values equal those of rima analyze`,
    );
  });

  it('measures a stretch that is dragged on the waveform, and keeps the first analysis', async () => {
    const plot = page.getByRole('figure', { name: 'Glottal area' }).locator('.pointing');
    const { width } = await plot.boundingBox();
    await plot.dragTo(plot, {
      sourcePosition: { x: 40, y: 50 },
      targetPosition: { x: width - 40, y: 50 },
      steps: 4,
    });
    await press('Correct');
    const measure = page.getByRole('button', { name: /^Measure frames/ });
    const stretch = (await measure.innerText()).replace('Measure ', '');
    await measure.click();
    await press('Analyse with these');
    await region('Quality').getByText(`Measured on ${stretch}`).waitFor();

    await region('Analyses').getByRole('link').click();
    await page.getByText('This is an earlier analysis').waitFor();
    expect(await valueOf('gaw.f0')).toBe(expected.parameters['gaw.f0'].value);
  });
});

describe('bad input gets its cause and no number, and the upload is kept', () => {
  async function noLarynx() {
    const path = join(folder.path, 'wall.mp4');
    const data = Uint8Array.from({ length: 128 * 128 }, (_, i) => 90 + (i % 128));
    await encodeVideo(path, Array(60).fill({ width: 128, height: 128, data }), { fps: 25 });
    return readFileSync(path);
  }

  it.each([
    ['a cut-off file', () => readFileSync(clip.path).subarray(0, 20_000), 'Failure', /cut off/],
    [
      'a file that is no video',
      () => Buffer.from('Notes of the visit\n'),
      'Failure',
      /not a video/,
    ],
    ['a video with no larynx', noLarynx, 'Quality', /Unusable[^]*no larynx/],
  ])('%s', async (_, make, where, cause) => {
    const buffer = await make();
    await upload({ name: 'take.mp4', mimeType: 'video/mp4', buffer }, '4000');
    expect(await page.getByLabel(where, { exact: true }).innerText()).toMatch(cause);
    expect(await page.locator('data, .headlines').count()).toBe(0);
    expect(sha256(await download('Original video'))).toBe(sha256(buffer));
  });

  it('a missing capture rate, which can then be given', async () => {
    await upload(clip.path);
    expect(await region('Quality').innerText()).toMatch(/capture rate is missing/);
    expect(await page.locator('[data-parameter="gaw.f0"] data').count()).toBe(0);
    expect(await region('Parameters').innerText()).toMatch(/capture rate/);
    expect(sha256(await download('Original video'))).toBe(sha256(readFileSync(clip.path)));

    await field("The camera's frames a second").fill(String(clip.fps));
    await press('Analyse with this rate');
    expect(await valueOf('gaw.f0')).toBe(expected.parameters['gaw.f0'].value);
  });

  it('a broken connection, after which the file can be sent again', async () => {
    await page.route(/objects\/parts/, (route) => route.abort());
    await upload(clip.path, String(clip.fps));
    await page.getByText('The upload has broken off').waitFor();
    page.once('dialog', (dialog) => dialog.accept());
    await page.reload();
    await page.unrouteAll();
    await page
      .getByRole('row', { name: /Upload incomplete/ })
      .getByRole('link')
      .click();
    await field('Missing file').setInputFiles(clip.path);
    await press('Send the file');
    expect(await valueOf('gaw.f0')).toBe(expected.parameters['gaw.f0'].value);
  });
});

describe('afterwards', () => {
  it('opens the sample in one click, marked as synthetic', async () => {
    await page.goto('/');
    await press('Open the synthetic sample');
    for (const id of ['gaw.f0', 'audio.f0']) expect((await valueOf(id)) / 187).toBeCloseTo(1, 2);
    expect(await page.getByRole('heading', { level: 1 }).innerText()).toContain('Synthetic');
  });

  it('shows nothing after sign-out, and the same page after sign-in', async () => {
    await press('Sign out');
    await field('Password').waitFor();
    await page.goto(sessionUrl);
    await field('Email').fill(ACCOUNT.email);
    await field('Password').fill('mistyped');
    await press('Sign in');
    await page.getByText('the password is wrong').waitFor();
    expect(await page.content()).not.toContain('Neil');
    await field('Password').fill(ACCOUNT.password);
    await press('Sign in');
    expect(await region('Recordings').getByRole('table').innerText()).toMatch(/Unusable[^]*Failed/);
  });

  it('has had no script error, and has loaded nothing from elsewhere', () => {
    expect(browser.faults).toEqual([]);
  });
});
