import { readdirSync } from 'node:fs';
import { afterAll, afterEach, expect, it } from 'vitest';
import { Client } from '../support/client.js';
import { scratchFolder } from '../support/processes.js';
import { rima } from '../support/server.js';

const folder = scratchFolder();
let demo;

const start = (participants: number) =>
  rima(['demo', '--port', '0', '--participants', `${participants}`], { TMPDIR: folder.path });
const leftOver = () => readdirSync(folder.path).filter((name) => name.startsWith('rima-demo'));

afterEach(() => demo.stop());
afterAll(folder.remove);

it('fills a study through the real analysis, and leaves nothing behind', async () => {
  demo = start(1);
  const [, url, password] = await demo.reaches(() =>
    /ready at (\S+)\n.* password (\S+)/.exec(demo.output()),
  );
  const analyst = new Client(url);
  await analyst.post('/auth/sign-in', { email: 'analyst@example.org', password });
  const path = `/studies/${(await analyst.get('/me')).studies[0].id}`;

  const { timepoints } = await analyst.get(
    `${path}/results?outcome=gaw.amplitudeSymmetryIndex&analyses=not-rejected`,
  );
  // The weak fold is drawn to recover.
  expect(timepoints[2].arms[0].change.value).toBeGreaterThan(0.1);
  expect((await analyst.get(`${path}/takes?state=unreviewed`)).total).toBe(2);
  expect((await analyst.get(`${path}/agreement`)).raters).toMatchObject([
    { rated: 4 },
    { rated: 4 },
  ]);

  expect(leftOver()).toHaveLength(1);
  expect(await demo.stop()).toBe(0);
  expect(leftOver()).toEqual([]);
});
