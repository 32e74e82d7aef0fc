import { randomBytes } from 'node:crypto';
import { readSettings } from '@rima/settings';
import { openStore } from '@rima/storage';
import { expect, it } from 'vitest';
import { checksumsOf } from '../support/agents.js';
import { sha256 } from '../support/client.js';
import { until } from '../support/processes.js';

const PART = 5 * 2 ** 20;

/** Uploads in parts, on whichever store the server has. */
export function uploadsInParts(context) {
  const video = randomBytes(2 * PART + 7);

  async function begin(announced = {}) {
    const { user } = context();
    const file = { fileName: 'take.avi', bytes: video.length, ...announced };
    const { id, assets } = await user.announce({}, { video: file });
    const path = `/assets/${assets[0].id}`;
    const ask = (parts = checksumsOf(video)) => user.send('POST', `${path}/upload`, { parts });
    const put = async (url, body) =>
      (await fetch(new URL(url, user.url), { method: 'PUT', body })).status;
    const send = (part, url = part.url) =>
      put(url, video.subarray(part.start, part.start + part.bytes));
    const finish = () =>
      until(async () => {
        const { status, body } = await ask();
        for (const part of body.wanted ?? []) await send(part);
        return (status !== 200 || body.stored) && body;
      });
    const stored = async () => sha256(await user.get(`${path}/content`));
    return { id, path, ask, put, send, finish, stored, wanted: (await ask()).body.wanted };
  }

  it('takes parts in any order, asks only for the missing, and refuses another file', async () => {
    const { id, ask, send, finish, stored, wanted } = await begin();
    expect(wanted.map(({ bytes }) => bytes)).toEqual([PART, PART, 7]);
    await send(wanted[2]);
    await send(wanted[0], wanted[0].relayUrl);
    expect((await ask()).body).toMatchObject({ arrivedBytes: PART + 7, wanted: [{ number: 2 }] });
    const other = checksumsOf(Buffer.alloc(video.length));
    expect((await ask(other)).body.message).toMatch(/not the file whose upload was begun/);
    expect((await ask(other.slice(1))).body.message).toMatch(/has 3 parts/);
    await finish();
    expect(await stored()).toBe(sha256(video));
    expect((await ask(other)).status).toBe(409);
    expect((await ask()).body.stored).toBe(true);
    expect((await context().user.get(`/recordings/${id}`)).analyses).toHaveLength(1);
  });

  it('never stores a damaged part, even one that the store has let in', async () => {
    const { put, send, finish, stored, wanted } = await begin();
    const last = wanted[2];
    for (const bytes of [6, 7, 8]) expect(await put(last.relayUrl, Buffer.alloc(bytes))).toBe(422);
    expect(await send(last, last.relayUrl.replace('number=3', 'number=2'))).toBe(403);
    if ((await put(last.url, Buffer.alloc(7))) < 300)
      expect((await finish()).message).toMatch(/video was damaged/);
    expect((await finish()).stored).toBe(true);
    expect(await stored()).toBe(sha256(video));
  });

  it('refuses sound parts of a file that is not the announced one', async () => {
    const { id, finish } = await begin({ sha256: sha256(Buffer.of(1)) });
    expect((await finish()).message).toMatch(/not the announced one/);
    expect((await context().user.get(`/recordings/${id}`)).complete).toBe(false);
  });

  it('lists an unfinished upload, and begins anew once that is discarded', async () => {
    const { data, settings } = context();
    const store = await openStore({ ...readSettings({ data }, settings), secret: 'unused' });
    const { id, ask, send, finish, stored, wanted } = await begin();
    await send(wanted[2]);
    const unfinished = async () => {
      const found = [];
      for await (const upload of store.parts.unfinished())
        if (upload.key.includes(id)) found.push(upload);
      return found;
    };
    const [{ key, begunAt }] = await unfinished();
    expect(Math.abs(begunAt - Date.now())).toBeLessThan(600_000);
    await store.parts.discard(key);
    expect(await unfinished()).toEqual([]);
    expect((await ask()).body.arrivedBytes).toBe(0);
    await finish();
    expect(await stored()).toBe(sha256(video));
    expect(await unfinished()).toEqual([]);
  });

  it('takes any number of further files', async () => {
    const { user } = context();
    const others = ['b.tif', 'a.tif', 'a.cih'].map((fileName) => ({ fileName, bytes: 1 }));
    const { assets } = await user.announce({ video }, { others });
    expect(assets.slice(1)).toMatchObject(others.map((file) => ({ ...file, role: 'companion' })));
  });
}
