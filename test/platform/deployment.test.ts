import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePhantom } from '@rima/phantom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ACCOUNT, Client, sha256 } from '../support/client.js';
import { canDeploy, composeFile, planDeployment } from '../support/deployment.js';
import { sendInParts } from '../support/parts.js';
import { until } from '../support/processes.js';

describe('docker-compose.yml', () => {
  const { services } = composeFile();

  it('runs nothing as root, and opens only the proxy to the network', () => {
    const stages = readFileSync(join(import.meta.dirname, '../../infra/Dockerfile'), 'utf8').split(
      /^FROM /m,
    );
    for (const [name, { user, build, ports }] of Object.entries(services)) {
      const stage = stages.find((text) => text.includes(` AS ${build?.target}\n`));
      expect(user ?? /^USER (.*)/m.exec(stage)[1], name).not.toMatch(/^(root|0)\b/);
      expect(Boolean(ports), name).toBe(name === 'proxy');
    }
  });

  it('has no default for any secret', () => {
    const secrets = Object.values(services)
      .flatMap(({ environment }) => Object.entries(environment))
      .filter(([name]) => /PASSWORD|SECRET|TOKEN|CODE|AUTH|(DATABASE|REDIS)_URL/.test(name));
    expect(secrets.length).toBeGreaterThan(10);
    for (const [name, value] of secrets) expect(value, name).toMatch(/\$\{\w+:\?/);
  });
});

describe.skipIf(!canDeploy)('the deployment (needs Postgres, Redis, MinIO and Caddy)', () => {
  let site, user, asset;

  beforeAll(async () => {
    site = await planDeployment();
    await site.startServices();
    await Promise.all([site.startRima(), site.addWorker()]);
    user = new Client(site.url);
  });
  afterAll(() => site?.stop());

  it('gives the first account only for the set-up code, with a secure cookie', async () => {
    expect((await user.send('POST', '/setup', ACCOUNT)).status).toBe(403);
    const { headers } = await user.send('POST', '/setup', {
      ...ACCOUNT,
      code: site.env.RIMA_SETUP_CODE,
    });
    expect(headers.get('set-cookie').split('; ')).toEqual(
      expect.arrayContaining([
        'Secure',
        'HttpOnly',
        expect.stringMatching(/^SameSite=(Lax|Strict)/),
      ]),
    );
    expect(await user.get('/ready')).toEqual({ status: 'ready', queue: true, workers: 1 });
    const page = await fetch(`${site.url}/patients`);
    expect(page.headers.get('strict-transport-security')).toMatch(/max-age/);
    expect(await page.text()).toContain('not a medical device');
  });

  it('takes a recording through the proxy into the store, and analyses it', async () => {
    const phantom = await writePhantom(site.folder, {
      frames: 200,
      width: 96,
      height: 96,
      f0: 200,
    });
    const files = { video: readFileSync(phantom.video), audio: readFileSync(phantom.audio) };
    const { id, assets } = await user.announce(files, { fps: 4000 });
    for (asset of assets) await sendInParts(user, asset, files[asset.role]);
    const { result } = await user.finished((await user.get(`/recordings/${id}`)).analyses[0]);
    expect(result.parameters['gaw.f0'].value / 200).toBeCloseTo(1, 2);
    expect(sha256(await user.get(`/assets/${asset.id}/content`))).toBe(sha256(files[asset.role]));
  });

  it('opens the store only to addresses that it has signed, for five minutes', async () => {
    const { headers } = await fetch(`${site.url}/api/v1/assets/${asset.id}/content`, {
      headers: { cookie: user.cookie },
      redirect: 'manual',
    });
    const signed = new URL(headers.get('location'));
    expect([signed.origin, signed.searchParams.get('X-Amz-Expires')]).toEqual([site.url, '300']);
    expect((await fetch(signed.origin + signed.pathname)).status).toBe(404);
    signed.searchParams.set('X-Amz-Expires', '9000');
    expect((await fetch(signed)).status).toBe(403);
  });

  it('backs up and verifies the store', async () => {
    const video = randomBytes(11e6);
    await sendInParts(user, (await user.announce({ video })).assets[0], video);
    const backup = join(site.folder, 'backup');
    for (const words of [['backup', backup], ['verify'], ['verify', '--backup', backup]]) {
      const run = site.tools(...words);
      expect(await run.ended, run.output()).toBe(0);
    }
  });

  it.each([
    ['minio', 503, 'object store'],
    ['postgres', 503, 'database'],
  ])('says that it is not ready while %s is away, and recovers', async (name, status, cause) => {
    await site.parts[name].stop();
    expect(await user.send('GET', '/ready')).toMatchObject({
      status,
      body: { message: expect.stringContaining(cause) },
    });
    if (name === 'postgres') expect((await user.send('GET', '/me')).status).toBe(503);
    await site.parts[name].start();
    await until(async () => (await user.send('GET', '/ready')).status === 200);
  });
});
