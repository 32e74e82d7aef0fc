import { mkdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startAgent } from '../support/agent.js';
import { rima } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
const DATA = ['--data', at('agent')];
let agent;

beforeAll(async () => {
  mkdirSync(at('exports'));
  mkdirSync(at('edited'));
  writeFileSync(at('edited', 'settings.json'), '\ufeff{"camera": {"fps": 5}}');
  agent = await startAgent(at('agent'), '--watch', at('exports'));
});
afterAll(() => agent?.stop());

const statusOf = (path, headers = {}, method = 'GET') =>
  new Promise((resolve) =>
    request(agent.url + path, { headers, method }, (answer) =>
      resolve(answer.resume().statusCode),
    ).end(),
  );

async function redeem(link) {
  const response = await fetch(`${agent.url}/api/browser`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ code: link.split('#')[1] }),
  });
  return { authorization: `Bearer ${(await response.json()).key}` };
}

it('obeys only the browser that was paired last, and only from its own page', async () => {
  expect(await statusOf('/')).toBe(200);
  expect(await statusOf('/api/room')).toBe(401);
  const first = await redeem(agent.link);
  expect(await statusOf('/api/room', first)).toBe(200);
  expect(await statusOf('/api/room', await redeem(agent.link))).toBe(401);
  expect(await statusOf('/api/room', { ...first, origin: 'https://example.org' })).toBe(403);
  expect(await statusOf('/api/room', { ...first, host: 'example.org' })).toBe(403);
  expect(await statusOf('/control/status', first, 'POST')).toBe(401);

  const second = await redeem((await rima('agent', 'link', ...DATA)).stdout.trim());
  expect(await statusOf('/api/room', second)).toBe(200);
  expect(await statusOf('/api/trigger', first, 'POST')).toBe(401);
});

it.each([
  [/runs on .* already/, ['run', ...DATA, '--port', '0']],
  [/cannot be read \(ENOENT\)/, ['run', '--data', at('other'), '--watch', at('nowhere')]],
  [/lies in the watched one/, ['run', '--data', at('other'), '--watch', at()]],
  [/capture rate must be a whole number from 200/, ['run', '--data', at('edited')]],
  [/There is no agent/, ['status', '--data', at('nowhere')]],
])('refuses with %s', async (cause, args) => {
  expect(await rima('agent', ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(cause),
  });
});

it('tells whether it is running, and that it is not paired', async () => {
  expect(JSON.parse((await rima('agent', 'status', ...DATA, '--json')).stdout)).toMatchObject({
    url: agent.url,
    connection: { state: 'unpaired' },
    takes: { waiting: 0, held: 0, inbox: 0 },
  });
  expect(await agent.stop()).toBe(0);
  expect((await rima('agent', 'status', ...DATA)).stdout).toMatch(
    /not running[^]*Ask an admin for a code/,
  );
});
