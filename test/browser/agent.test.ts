import { copyFileSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPhantom } from '@rima/phantom';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import * as save from '../formats/writers.js';
import { startAgent } from '../support/agent.js';
import { rima } from '../support/cli.js';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { decodedFrames } from '../support/frames.js';
import { hasCompiler, idtStandIn } from '../support/idt.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { seriousFaults } from './axe.js';
import { openBrowser } from './browser.js';
import { Person } from './person.js';

const folder = scratchFolder();
const at = (...names) => join(folder.path, ...names);
const figures = [];
let server, admin, agent, browser, page, user;

beforeAll(async () => {
  server = await startServer(at('server'));
  admin = new Client(server.url);
  await admin.post('/setup', ACCOUNT);
});
afterEach(async () => {
  await browser?.close();
  await agent?.stop();
  expect(browser.faults).toEqual([]);
});
afterAll(async () => {
  await server?.stop();
  folder.remove();
  console.log(figures.join('\n'));
});

/** Pairs an agent, starts it, and opens its page. Gives the agent's id on the server. */
async function enter(name, ...options) {
  const { id, code } = await admin.post('/site/agents', { name });
  const pairing = await rima('agent', 'pair', server.url, code, '--data', at(name));
  expect(pairing.stdout, pairing.stderr).toContain(`Paired as ${name}`);
  agent = await startAgent(at(name), ...options);
  browser = await openBrowser(agent.url);
  page = browser.page;
  user = new Person(page);
  await page.goto(agent.link);
  await user.sees('Connected');
  return id;
}

async function addPatient(button, familyName) {
  const dialog = await user.open(button);
  await user.button('New patient').click();
  await user.fill({ 'Family name': familyName }, dialog);
  await user.button('Add the patient').click();
}

const ready = () => user.region('Live').getByText('Ready').waitFor();
const isAccessible = async () => expect(await seriousFaults(page)).toEqual([]);
const shown = async (id) =>
  parseFloat(await page.locator(`[data-parameter="${id}"] dd`).innerText());

async function recordingOnServer() {
  const href = await user.link('Open in Rima').getAttribute('href');
  const recording = await admin.get(`/recordings/${href.split('/').at(-1)}`);
  const { patientId } = await admin.get(`/sessions/${recording.sessionId}`);
  return { ...recording, patient: await admin.get(`/patients/${patientId}`) };
}

it('goes from the replay camera to a result, and on to the next patient', async () => {
  const id = await enter('Room 1', '--camera', 'replay');
  await addPatient('Choose the patient', '<b>P-001</b>');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await user.fill({ 'Voice task': 'Sustained vowel, loud' });
  const settings = await user.open('Settings');
  await user.fill({ 'Buffer (frames)': 600 }, settings);
  await user.button('Teach the foot switch').click();
  await page.keyboard.press('Control+b');
  await isAccessible();
  await user.send(settings);
  await user.sees('Keeps the last 0.15 s');
  await ready();
  await user
    .region('Sound')
    .getByText(/^18[5-9] Hz$/)
    .waitFor();
  await user.sees('In sync');
  await isAccessible();

  await page.keyboard.press('Control+b');
  await user.fill({ Frame: 100 });
  await user.button('Start here').click();
  await user.button('Take a snapshot').click();
  await user.fill({ 'Last frame': 419 });
  await user.sees('320 frames, 80 ms.');
  await isAccessible();
  await user.button('Save for <b>P-001</b>').click();

  const [video, sound] = [await shown('gaw.f0'), await shown('audio.f0')];
  for (const f0 of [video, sound]) expect(Math.abs(f0 / 187 - 1)).toBeLessThan(0.01);
  figures.push(
    `Replay camera: F0 ${video} Hz in the video and ${sound} Hz in the sound (true 187)`,
  );
  await isAccessible();
  const recording = await recordingOnServer();
  expect(recording).toMatchObject({
    task: 'sustained-loud',
    patient: { familyName: '<b>P-001</b>' },
  });
  expect(recording.assets.map(({ role }) => role).sort()).toEqual([
    'audio',
    'sidecar',
    'snapshot',
    'video',
  ]);

  await ready();
  await user.button('Trigger Ctrl+B').click();
  await user.sees('Not saved');
  await addPatient('Next patient', 'P-002');
  await user.button('Discard it, and go on to P-002').click();
  await user.region('Saved today').getByText('Nothing yet.').waitFor();
  await ready();
  expect(await page.locator('body').innerText()).not.toMatch(/P-001|Snapshot|Open in Rima/);
  expect(await page.getByLabel('Voice task').inputValue()).toBe('sustained-habitual');

  await admin.ok('DELETE', `/site/agents/${id}`);
  await page.keyboard.press('Control+b');
  await user.button('Save for P-002').click();
  await user.sees(/revoked.* code/i);
  await user.region('Saved today').getByText('Saved here').waitFor();
  const { code } = await admin.post('/site/agents', { name: 'Room 1 again' });
  await user.act('Pair with a server', { 'Pairing code': code });
  await user
    .region('Saved today')
    .getByText(/On the server|Analysing|Open in Rima/)
    .waitFor();

  const other = await browser.newPage();
  await other.goto('/');
  await other.getByText('This browser is not paired').waitFor();
});

it.skipIf(!hasCompiler)("goes from IDT's library to a result, pixel for pixel", async () => {
  await enter('Room 2', '--library', at('libXStreamDrv.so'));
  await user.sees(/library cannot be loaded .* Install IDT's 64-bit SDK/);
  await user.sees(/audio device gives no sound .* Plug it in/);

  const scene = [...createPhantom({ f0: 200, fps: 4000, frames: 100 }).frames()];
  const idt = idtStandIn(at('idt'), scene);
  idt.set('unplugged');
  copyFileSync(idt.library, at('copy'));
  renameSync(at('copy'), at('libXStreamDrv.so'));
  await user.sees(/No IDT camera is found. Check the camera's power and cable/);
  idt.clear('unplugged');
  await addPatient('Choose the patient', 'P-003');
  await user.act('Settings', { 'Buffer (frames)': 167 });
  await user.sees('Keeps the last 0.04 s');
  await ready();

  idt.set('pedal');
  await user.sees('This take has no sound');
  await user.button('Save for P-003').click();
  const f0 = await shown('gaw.f0');
  expect(Math.abs(f0 / 200 - 1)).toBeLessThan(0.01);

  const { first, end } = idt.report();
  expect(end - first).toBeGreaterThan(167);
  const { id } = (await recordingOnServer()).assets.find(({ role }) => role === 'video');
  writeFileSync(at('arrived.mp4'), await admin.get(`/assets/${id}/content`));
  expect((await decodedFrames(at('arrived.mp4'), scene[0])).map(sha256)).toEqual(
    Array.from({ length: 167 }, (_, i) => sha256(idt.frame(end - 167 + i))),
  );
  figures.push(
    `IDT stand-in: 167 frames equal, from place ${(end - first) % 167} of a ring that wrapped ` +
      `${Math.floor((end - first) / 167)} times; F0 ${f0} Hz (true 200)`,
  );

  idt.set('unplugged');
  await user.sees(/Check the camera's power and cable/);
});

it("files a watched folder's recordings by name, and the others through the inbox", async () => {
  await admin.post('/patients', { familyName: 'Sample', recordNumber: 'HNO-4711' });
  mkdirSync(at('exports'));
  await enter('Room 3', '--watch', at('exports'), '--settle', '0.5', '--fps', '2000');
  const clipOf = (f0, fps) => {
    const size = { width: 128, height: 128 };
    const frames = [...createPhantom({ f0, fps, frames: 100, ...size }).frames()];
    return { ...size, frames: frames.map(({ data }) => [...data]) };
  };
  // The first states its own rate, and the second has none.
  const photron = clipOf(300, 4000);
  writeFileSync(at('exports', 'hno-4711_a.mraw'), save.mraw(photron, 8));
  writeFileSync(
    at('exports', 'hno-4711_a.cih'),
    save.photronHeader('cih', photron, { bits: 8, fps: 4000 }),
  );
  await save.writePictures(at('take 7'), clipOf(210, 2000), 'tif', save.tiff);
  renameSync(at('take 7'), at('exports', 'take 7'));
  await user.fill(
    { 'Name, record number or birth date': 'sample' },
    await user.open('Choose the patient'),
  );
  await user.button(/^Sample/).click();
  expect(Math.abs((await shown('gaw.f0')) / 300 - 1)).toBeLessThan(0.01);

  await addPatient('Next patient', 'P-004');
  await user.region('Inbox').getByText('take 7').waitFor();
  await isAccessible();
  await user.button('File').click();
  await user.button('It shows P-004').click();
  await user.button('File under P-004').click();
  expect(Math.abs((await shown('gaw.f0')) / 210 - 1)).toBeLessThan(0.01);
  expect((await recordingOnServer()).patient.familyName).toBe('P-004');
});
