import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { probeVideo, readPicture } from '@rima/media';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { seriousFaults } from './axe.js';
import { openBrowser } from './browser.js';
import { readScreens, writeNumberedPhantom } from './frames.js';
import { Person } from './person.js';

const PHANTOM = {
  width: 128,
  height: 128,
  glottisLength: 80,
  frames: 520,
  fps: 4000,
  jitterPercent: 0,
  shimmerPercent: 0,
  leftAmplitude: 0.7,
};
/** Periods of 25 and 16 frames. */
const PITCHES = [160, 250];

const folder = scratchFolder();
const recordings = [];
let server, browser, page, user, api, areas;

beforeAll(async () => {
  server = await startServer(join(folder.path, 'data'));
  api = new Client(server.url);
  await api.post('/setup', ACCOUNT);
  const patient = await api.post('/patients', { familyName: 'Łęcka-Παππά' });
  for (const [visit, f0] of PITCHES.entries()) {
    const { video, audio, sidecar } = await writeNumberedPhantom(folder.path, { ...PHANTOM, f0 });
    const files = Object.entries({ video, audio, sidecar }).map(([role, path]) => [
      role,
      readFileSync(path),
    ]);
    const session = await api.post(`/patients/${patient.id}/sessions`, {
      date: `2026-0${visit + 1}-05`,
    });
    const announced = files.map(([role, { length }]) => [role, { fileName: role, bytes: length }]);
    const { id, assets } = await api.post(
      `/sessions/${session.id}/recordings`,
      Object.fromEntries(announced),
    );
    for (const asset of assets)
      await api.ok('PUT', `/assets/${asset.id}/content`, new Map(files).get(asset.role));
    recordings.push(id);
  }
  browser = await openBrowser(server.url);
  user = new Person((page = browser.page));
  const [first] = await Promise.all(recordings.map(newest));
  areas = String(await api.get(`/analyses/${first.id}/files/gaw.csv`))
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => Number(row.split(',')[2]));
});
afterAll(async () => {
  await browser?.close();
  await server?.stop();
  folder.remove();
});

const newest = async (id) => api.finished((await api.get(`/recordings/${id}`)).analyses[0]);
const reach = (frame) => page.getByText(`Frame ${frame}`, { exact: true }).first().waitFor();
const figure = (name) => page.getByRole('figure', { name });

async function seek(frame) {
  await page.getByLabel('Frame', { exact: true }).fill(String(frame));
  await reach(frame);
}

/** Checks that all agree with the number in the picture, and gives it. */
async function shownFrame() {
  const [{ picture, label, outlineArea, plottedArea, cursors }] = await readScreens(
    page,
    PHANTOM.height,
  );
  expect(label).toBe(picture);
  expect(Math.abs(plottedArea - areas[picture]), `the waveform at ${picture}`).toBeLessThan(0.6);
  // An outline is the soft mask cut at one half, so it has only nearly the same area.
  expect(Math.abs(outlineArea - areas[picture]), `the outline at ${picture}`).toBeLessThan(
    0.05 * Math.max(...areas),
  );
  expect(cursors).toHaveLength(7);
  // In a narrow plot, several frames share a pixel.
  const frameMs = 1000 / PHANTOM.fps;
  for (const { ms, msPerPixel } of cursors)
    expect(Math.abs(ms - picture * frameMs)).toBeLessThan(Math.max(frameMs, msPerPixel) / 2);
  return picture;
}

async function tabTo(locator) {
  await locator.waitFor();
  for (
    let presses = 0;
    !(await locator.evaluate((element) => element === document.activeElement));
    presses++
  ) {
    expect(presses).toBeLessThan(60);
    await page.keyboard.press('Tab');
  }
}

async function saved(cause) {
  const started = page.waitForEvent('download');
  await cause();
  return (await started).path();
}

/** Drags between points of the frame. */
async function dragOnScreen(from, to) {
  await page.locator('.screen').scrollIntoViewIfNeeded();
  const points = await page
    .locator('.screen g')
    .first()
    .evaluate(
      (group, points) =>
        points.map(([x, y]) => new DOMPoint(x, y).matrixTransform(group.getScreenCTM()).toJSON()),
      [from, to],
    );
  await page.mouse.move(points[0].x, points[0].y);
  await page.mouse.down();
  await page.mouse.move(points[1].x, points[1].y, { steps: 3 });
  await page.mouse.up();
}

describe('the workstation', () => {
  it('is reached, played and printed by keyboard alone', async () => {
    const enter = async (locator) => (await tabTo(locator), page.keyboard.press('Enter'));
    await page.goto('/');
    await tabTo(page.getByLabel('Email'));
    await page.keyboard.type(ACCOUNT.email);
    await page.keyboard.press('Tab');
    await page.keyboard.type(`${ACCOUNT.password}\n`);
    await user.region('Find a patient').waitFor();
    await page.keyboard.type('/lecka');
    await enter(user.link(/^Łęcka/, user.region('Find a patient')));
    await enter(user.link('5 Jan 2026'));
    await enter(user.link('Sustained vowel, habitual'));
    await user.sees(/^Frame \d+$/);
    await figure('Spectrogram').locator('image').waitFor();
    const first = await shownFrame();
    for (const [key, frame] of [
      ['ArrowRight', 1],
      ['Shift+ArrowRight', 26],
      ['Shift+ArrowRight', 51],
      ['ArrowLeft', 50],
      ['Shift+ArrowLeft', 25],
    ]) {
      await page.keyboard.press(key);
      await reach(first + frame);
      expect(await shownFrame()).toBe(first + frame);
    }
    await page.keyboard.press('?');
    expect(await page.getByRole('dialog').innerText()).toContain('Loop this cycle');
    expect(await seriousFaults(page)).toEqual([]);
    await page.keyboard.press('Escape');
    expect(
      readFileSync(await saved(() => enter(user.link('PDF for the record'))), 'latin1'),
    ).toMatch(/^%PDF/);
    await enter(user.button('Mark as seen'));
    await user.button('Put on the worklist').waitFor();
    expect((await api.get('/site/worklist')).items.map(({ recordingId }) => recordingId)).toEqual([
      recordings[1],
    ]);
  });

  it('keeps picture, outline and every cursor on one frame, however it gets there', async () => {
    for (const frame of [519, 0, 249, 250, 251, 500, 37]) {
      await seek(frame);
      expect(await shownFrame()).toBe(frame);
    }
    await user.button('Rotate').click();
    await user.button('Next frame').click();
    await reach(38);
    expect(await shownFrame()).toBe(38);
    for (let turn = 0; turn < 3; turn++) await user.button('Rotate').click();

    await figure('Whole recording').scrollIntoViewIfNeeded();
    const { x, y, width } = await figure('Whole recording').locator('.pointing').boundingBox();
    await page.mouse.move(x + 1, y + 9);
    await page.mouse.down();
    for (const share of [0.9, 0.2, 0.7, 0.4, 300.5 / 520]) {
      await page.mouse.move(x + share * width, y + 9);
      await shownFrame();
    }
    await page.mouse.up();
    await reach(300);
    for (const speed of ['120', '15']) {
      await page.getByLabel('Playback speed').selectOption(speed);
      await user.button('Play').click();
      for (const seen = new Set(); seen.size < 6;) seen.add(await shownFrame());
      await user.button('Pause').click();
    }
  });

  it('loops the frames of one cycle', async () => {
    await seek(200);
    await page.getByLabel('Playback speed').selectOption('60');
    await user.button('Loop this cycle').click();
    const seen = await page.evaluate(
      () =>
        new Promise((resolve) => {
          const frames = [];
          const label = document.querySelector('.frame-number');
          new MutationObserver(
            () => frames.push(Number(label.textContent.slice(6))) === 60 && resolve(frames.slice()),
          ).observe(label, { subtree: true, characterData: true });
        }),
    );
    await user.button('Pause').click();
    expect(new Set(seen).size).toBe(25);
    expect(Math.max(...seen) - Math.min(...seen)).toBe(24);
  });

  it("marks the patient's left where the weaker fold is, also when the picture is turned", async () => {
    const centre = async (selector) => {
      const { x, y, width, height } = await page.locator(selector).first().boundingBox();
      return [x + width / 2, y + height / 2];
    };
    await seek(areas.indexOf(Math.max(...areas)));
    for (let turn = 0; turn < 4; turn++) {
      const [left, right, midline, outline] = await Promise.all(
        ['.side.left', '.side.right', '.screen .midline', '.screen polygon'].map(centre),
      );
      const towardsLeft = [0, 1].reduce(
        (sum, axis) => sum + (left[axis] - right[axis]) * (outline[axis] - midline[axis]),
        0,
      );
      expect(towardsLeft).toBeLessThan(0);
      await user.button('Rotate').click();
    }
  });

  it('draws the kymogram at the line that is dragged', async () => {
    const picture = () =>
      figure(/^Kymogram/)
        .locator('image')
        .getAttribute('href');
    const before = await picture();
    const line = await page
      .locator('.screen .midline')
      .evaluate(({ x1, y1, x2, y2 }) => [x1, y1, x2, y2].map(({ baseVal }) => baseVal.value));
    const at = (share) => [0, 1].map((axis) => line[axis] + share * (line[axis + 2] - line[axis]));
    await dragOnScreen(at(0.52), at(0.9));
    await figure(/^Kymogram at 90 %/).waitFor();
    await expect.poll(picture, { timeout: 30_000 }).not.toBe(before);
  });

  it('saves plots, a snapshot and a clip', async () => {
    const svg = readFileSync(
      await saved(() => user.button('Save Glottal area as SVG').click()),
      'utf8',
    );
    for (const words of [
      'Area (pixels)',
      'Time (ms)',
      "Patient's left",
      'stroke="rgb(0, 114, 178)"',
    ])
      expect(svg).toContain(words);
    for (const name of ['Save Phonovibrogram as PNG', 'Save a snapshot']) {
      const { width, data } = await readPicture(await saved(() => user.button(name).click()));
      expect(width).toBeGreaterThanOrEqual(1000);
      expect(new Set(data).size).toBeGreaterThan(100);
    }
    const path = join(folder.path, 'clip.mp4');
    writeFileSync(
      path,
      readFileSync(
        await saved(() =>
          user.act('Save a clip', { 'From frame': 10, 'To frame': 29, 'Frames a second': 30 }),
        ),
      ),
    );
    expect(await probeVideo(path)).toMatchObject({ frames: 20 });
  });

  it('plays two recordings at the same phase, and gives the last visit', async () => {
    await page.goto(`/recordings/${recordings[1]}`);
    await user
      .region('Main parameters')
      .getByText(/^was 160/)
      .first()
      .waitFor();
    await user.follow('Side by side');
    await page.locator('.frame-number').nth(1).waitFor();
    const truth = PITCHES.map((f0) => PHANTOM.fps / f0);
    for (const frame of [100, 106, 112, 119, 333]) {
      await seek(frame);
      const [first, second] = (await readScreens(page, PHANTOM.height)).map(
        ({ picture }, side) => picture / truth[side],
      );
      // Both phantoms start at the same phase. Half a frame of the quicker is 0.03 cycles.
      expect(Math.abs(second - first - Math.round(second - first))).toBeLessThan(0.06);
    }
  });

  it('makes a new analysis of a painted frame and a moved midline, with undo', async () => {
    await page.goto(`/recordings/${recordings[0]}`);
    await user.button('Correct').click();
    const closed = areas.indexOf(0, 30);
    await seek(closed);
    await dragOnScreen([64, 50], [64, 70]);
    await dragOnScreen([20, 20], [20, 40]);
    await page.keyboard.press('Control+z');
    await user.button('Midline', user.region('Correction')).click();
    await dragOnScreen([100, 64], [98, 64]);
    await user.button('Flip the orientation').click();
    await user.button('Undo').click();
    expect(
      await page.getByRole('list', { name: 'Corrections' }).getByRole('listitem').allInnerTexts(),
    ).toEqual([`Midline set in frame ${closed}`, `Painted frame ${closed}`]);
    expect(await seriousFaults(page)).toEqual([]);
    const before = await newest(recordings[0]);
    // Another person's analysis neither ends the correction nor is replaced unawares.
    await api.finished(await api.post(`/recordings/${recordings[0]}/analyses`));
    await user.button('Analyse with these').click();
    await user.sees('analysed again since you opened it');
    await user.sees('This is an earlier analysis');
    await user.button('Analyse with these').click();
    await user.region('Analyses').getByText('1 painted frame').waitFor();
    const after = await newest(recordings[0]);
    await seek(closed);
    // A stroke of 20 pixels with a radius of 3.
    expect(
      Number(await page.locator('.swatch.total b').innerText()) / (20 * 6 + Math.PI * 9),
    ).toBeCloseTo(1, 1);
    // The line moved towards the patient's right, so the weaker left fold gains.
    const balance = ({ result }) => result.parameters['gaw.amplitudeBalance'].value;
    expect(balance(before)).toBeLessThan(-0.1);
    expect(balance(after)).toBeGreaterThan(0.1);

    await page
      .getByRole('button', { name: new RegExp(`^Show frames? ${closed}`) })
      .first()
      .click();
    await user.region('Analyses').getByRole('link').last().click();
    await user.sees('This is an earlier analysis');
    expect(browser.faults).toEqual([]);
  });
});
