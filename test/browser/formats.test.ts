import { execFileSync } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { findFfmpeg, writeWav } from '@rima/media';
import { createPhantom } from '@rima/phantom';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { readClip } from '../formats/reading.js';
import * as save from '../formats/writers.js';
import { ACCOUNT, Client } from '../support/client.js';
import { scratchFolder } from '../support/scratch.js';
import { startServer } from '../support/server.js';
import { openBrowser } from './browser.js';
import { Person } from './person.js';

const at = await scratchFolder();
const size = { width: 101, height: 127 };
const frames = [...createPhantom({ frames: 100, f0: 320, ...size }).frames()];
const clip = { ...size, frames: frames.map(({ data }) => [...data]) };
let server, browser, person, client, session;

beforeAll(async () => {
  await writeFile(
    at('Take.mraw'),
    save.mraw(
      save.scaled(clip, (grey) => 16 * grey),
      12,
    ),
  );
  await writeFile(
    at('take.CIH'),
    save.photronHeader('cih', clip, { bits: 12, fps: 8000, step: 2 }),
  );
  await save.writePictures(at('Übung 1'), clip, 'tif', save.tiff);
  await writeFile(at('Übung 1', 'C001.cihx'), save.photronHeader('cihx', clip, { format: 'Tiff' }));
  await writeWav(at('vowel.wav'), createPhantom({ frames: 4000, ...size }).audio());
  execFileSync((await findFfmpeg()).path, ['-v', 'error', '-i', at('vowel.wav'), at('vowel.m4a')]);

  server = await startServer(at('data'));
  client = new Client(server.url);
  await client.post('/setup', ACCOUNT);
  session = await client.newSession();
  browser = await openBrowser(server.url);
  person = new Person(browser.page);
  await person.page.goto('/');
  await person.fill({ Email: ACCOUNT.email, Password: ACCOUNT.password });
  await person.button('Sign in').click();
  await person.button('Sign out').waitFor();
});
afterAll(async () => {
  await browser?.close();
  await server?.stop();
});

async function upload(label: string, ...names: string[]) {
  await person.page.goto(`/sessions/${session.id}`);
  await person.page.getByLabel(label, { exact: true }).setInputFiles(names.map((name) => at(name)));
  await person.button('Upload and analyse').click();
}
const result = async () => JSON.parse(await person.download('Result, for programs'));

it('names a missing companion before anything is sent', async () => {
  await upload('Video', 'Take.mraw');
  await person.sees('Take.mraw cannot be read without Take.cihx (or .cih), which is missing');
  await upload('Video', 'take.CIH');
  await person.sees('take.CIH cannot be read without take.mraw');
  const path = `/sessions/${session.id}/recordings`;
  const refused = await client.send('POST', path, { video: { fileName: 'a.mraw', bytes: 9 } });
  expect([refused.status, refused.body.message]).toEqual([400, expect.stringContaining('a.cihx')]);
  expect((await client.send('POST', path, {})).status).toBe(400);
  expect((await client.get(path)).items).toEqual([]);
});

it("measures Photron's pair and a folder of the same pictures alike, at their headers' rate", async () => {
  await upload('Video', 'take.CIH', 'Take.mraw');
  await person.sees('the camera ran at 8000, and one frame in 2 was saved');
  const pair = await result();
  expect(pair.recording).toMatchObject({ fps: 4000, fpsSource: 'header' });
  expect(pair.parameters['gaw.f0'].value / 320).toBeCloseTo(1, 2);

  await upload('Or a folder of numbered pictures', 'Übung 1');
  expect(await result()).toMatchObject({ parameters: pair.parameters, recording: pair.recording });
  await person.sees('Übung 1.zip');
  await writeFile(at('sent.zip'), await person.download('Original video'));
  expect(save.mraw(await readClip(at('sent.zip'))).equals(save.mraw(clip))).toBe(true);
});

it('measures sound alone, and flags a lossy source beside jitter and shimmer', async () => {
  await upload('Audio (optional)', 'vowel.m4a');
  const { parameters } = await result();
  expect(parameters['audio.f0'].value / 187).toBeCloseTo(1, 2);
  expect(Object.keys(parameters).filter((id) => !id.startsWith('audio.'))).toEqual([]);
  for (const id of ['audio.jitterPercent', 'audio.shimmerPercent']) {
    expect(await person.page.locator(`[data-parameter="${id}"]`).innerText()).toContain(
      'Lossy audio',
    );
  }
  await person.page.getByRole('figure', { name: 'Spectrogram' }).waitFor();
  await person.page.waitForFunction(() => document.querySelector('audio')!.duration > 0.5);
  expect(await person.region('Video').count()).toBe(0);
  expect(String(await person.download('PDF for the record'))).toMatch(/^%PDF/);
  expect(await person.download('Original audio')).toEqual(await readFile(at('vowel.m4a')));

  await person.fill({ 'Measure from second': 0.2, 'To second': 0.8 });
  await person.button('Analyse again').click();
  await person.sees('From 0.2 to 0.8 s');
  await person
    .region('Quality')
    .getByText(/Measured from 0\.2\d to 0\.[78]\d s/)
    .waitFor();
  expect(browser.faults).toEqual([]);
});

it('gives sound alone the version that a study pins for videos', async () => {
  const { items } = await client.get(`/sessions/${session.id}/recordings`);
  const { warnings } = await client.get(`/patients/${session.patientId}/course`);
  expect(items.map(({ analyses }) => analyses[0].status)).toEqual(['done', 'done', 'done']);
  expect(warnings.join()).toContain('asks for a review');
  expect(warnings.join()).not.toContain('versions differ');
});
