import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { startServer } from '../support/server.js';
import { openBrowser } from './browser.js';
import { Person } from './person.js';

const folder = scratchFolder();
const path = join(folder.path, 'take.avi');
let server, browser, page, user, admin;

beforeAll(async () => {
  server = await startServer(join(folder.path, 'data'), { RIMA_WORKERS: '0' });
  admin = new Client(server.url);
  await admin.post('/setup', ACCOUNT);
  browser = await openBrowser(server.url);
  page = browser.page;
  user = new Person(page);
  await page.goto('/');
  await user.fill({ Email: ACCOUNT.email, Password: ACCOUNT.password });
  await user.button('Sign in').click();
  await user.button('Sign out').waitFor();
  page.on('dialog', (dialog) => dialog.accept());
});
afterAll(async () => {
  await browser?.close();
  await server?.stop().finally(folder.remove);
});

function newVideo() {
  const video = randomBytes(11e6);
  writeFileSync(path, video);
  return sha256(video);
}

async function upload(session) {
  await page.goto(`/sessions/${session.id}`);
  await page.locator('input[type=file]').first().setInputFiles(path);
  await user.button('Upload and analyse').click();
}

/** Breaks the connection at the second of three parts. `mend` gives the numbers sent from then on. */
async function breakOff() {
  const [session, checksum] = [await admin.newSession(), newVideo()];
  let sent;
  await page.unrouteAll();
  await page.route(/objects\/parts/, (route) => {
    const number = Number(new URL(route.request().url()).searchParams.get('number'));
    sent?.push(number);
    return sent || number === 1 ? route.continue() : route.abort();
  });
  await upload(session);
  await user.sees('The upload has broken off at 5.24 MB of 11 MB');
  const stored = async () =>
    (await admin.get(`/sessions/${session.id}/recordings`)).items.map(
      ({ assets }) => assets[0].sha256,
    );
  return { session, checksum, stored, mend: () => (sent = []) };
}

it('goes on by itself after a break', async () => {
  const { checksum, stored, mend } = await breakOff();
  const sent = mend();
  await page.waitForURL(/recordings/);
  expect([sent, await stored()]).toEqual([[2, 3], [checksum]]);
});

it('goes on after a reload, also where the browser offers no SHA-256', async () => {
  const { session, checksum, stored, mend } = await breakOff();
  await page.addInitScript(() =>
    Object.defineProperty(window, 'isSecureContext', { value: false }),
  );
  await page.reload();
  const sent = mend();
  await upload(session);
  await page.waitForURL(/recordings/);
  expect([sent, await stored()]).toEqual([[2, 3], [checksum]]);
});

it('does not complete one take with another of the same name and size', async () => {
  const { session, stored, mend } = await breakOff();
  await page.reload();
  mend();
  const other = newVideo();
  await user.row('Upload incomplete').getByRole('link').click();
  await page.getByLabel('Missing file').setInputFiles(path);
  await user.button('Send the file').click();
  await user.sees('This is not the file whose upload was begun');
  await upload(session);
  await page.waitForURL(/recordings/);
  expect(await stored()).toEqual([other, null]);
});

it('pairs an agent, shows its backlog and revokes it', async () => {
  const name = '<b>Room</b> 1';
  await user.follow('Agents');
  const code = await user.obtain('Add an agent', { Name: name });
  await user.sees('Not paired yet');
  const { token } = await new Client(server.url).post('/agent/pair', { code });
  const agent = new Client(server.url, { authorization: `Bearer ${token}` });
  const backlog = {
    waitingTakes: 2,
    waitingBytes: 3e9,
    heldTakes: 1,
    freeBytes: 1e9,
    isDiskLow: true,
  };
  await agent.post('/agent/heartbeat', backlog);
  await user.sees('2 takes to send');
  expect((await user.cells("Your site's agents"))[0]).toEqual([
    name,
    'Online',
    expect.stringMatching(/\d\d:\d\d/),
    '2 takes to send, 3 GB 1 take to see to in the room',
    '1 GB Low',
    'Revoke',
  ]);
  await user.act('Revoke');
  await user.sees('No agents.');
  expect((await agent.send('POST', '/agent/heartbeat', backlog)).status).toBe(401);
  expect(browser.faults).toEqual([]);
});
