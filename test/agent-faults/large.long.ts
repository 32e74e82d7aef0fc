import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { formatBytes } from '@rima/contracts';
import { encodeVideo, runFfmpeg } from '@rima/media';
import { describe, expect, it, vi } from 'vitest';
import { startAgent } from '../support/agent.js';
import { until } from '../support/processes.js';
import { hasSwift } from '../support/swift.js';
import { withClinic } from './clinic.js';
import { contentOf } from './takes.mjs';

const [SIDE, FRAMES] = [1024, 4096];
const VIDEO = { name: 'P-001_take.mraw', bytes: SIDE * SIDE * FRAMES };
const HEADER = `#Camera Information Header
Record Rate(fps) : 4000
Total Frame : ${FRAMES}
Image Width : ${SIDE}
Image Height : ${SIDE}
Color Type : Mono
Color Bit : 8
File Format : MRaw
`;
const MOST_BYTES = 400e6;

/** The most memory that the process has had at any time, as the kernel counts it. */
const peakOf = ({ pid }) =>
  1024 * Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]);

async function digestOf(content) {
  const hash = createHash('sha256');
  for await (const chunk of content) hash.update(chunk);
  return hash.digest('hex');
}

const delivered = (spool) =>
  vi.waitUntil(async () => (await spool.list()).find(({ state }) => state === 'delivered'), {
    timeout: 1_800_000,
    interval: 1000,
  });

/** Pairs with the agent as a browser does, and asks as its page does. */
async function pageOf({ url, link }) {
  const headers = { 'content-type': 'application/json' };
  // Not fetch, which gives up on a save after five minutes.
  const ask = async (path: string, body?: object) => {
    const sent = request(`${url}/api${path}`, { method: body ? 'POST' : 'GET', headers });
    const [answer] = await once(sent.end(JSON.stringify(body)), 'response');
    const content = await json(answer);
    expect(answer.statusCode, JSON.stringify(content)).toBe(200);
    return content;
  };
  headers.authorization = `Bearer ${(await ask('/browser', { code: link.split('#')[1] })).key}`;
  return ask;
}

function cameraTake(task) {
  return withClinic('folder', async ({ admin, spool, data }) => {
    const loop = Array.from({ length: 7 }, (_, n) => ({
      width: SIDE,
      height: SIDE,
      data: new Uint8Array(SIDE * SIDE).map((_, i) => (i >> 12) + 30 * n),
    }));
    const [source, arrived] = ['../loop.mp4', '../arrived.mp4'].map((name) => join(data, name));
    await encodeVideo(source, loop, { fps: 4000, lossless: true });
    const settings = { camera: { bufferFrames: FRAMES } };
    writeFileSync(join(spool.folder, 'settings.json'), JSON.stringify(settings));

    const agent = await startAgent(spool.folder, '--video', source);
    try {
      const ask = await pageOf(agent);
      const patient = await ask('/patients', { familyName: 'P-001' });
      await ask('/patient', { patient });
      await until(async () => (await ask('/room')).filled === 1);
      await ask('/trigger', {});
      await ask(`/take/${(await ask('/room')).take.id}/save`, { patientId: patient.id });
      const { assets } = await admin.get(`/recordings/${(await delivered(spool)).recordingId}`);
      const peak = peakOf(agent);
      writeFileSync(arrived, await admin.get(`/assets/${assets[0].id}/content`));

      const list = ['-vsync', 'passthrough', '-pix_fmt', 'gray', '-f', 'framemd5', '-'];
      const sums = String((await runFfmpeg(['-i', arrived, ...list])).output).match(/\w{32}$/gm);
      const wanted = loop.map((frame) => createHash('md5').update(frame.data).digest('hex'));
      const first = wanted.indexOf(sums[0]);
      expect(sums).toEqual(
        Array.from({ length: FRAMES }, (_, n) => wanted[(first + n) % loop.length]),
      );
      task.meta.figures = `  ${FRAMES} frames of ${SIDE}×${SIDE} arrived unchanged; peak memory: agent ${formatBytes(peak)}, without its ffmpeg`;
      expect(peak).toBeLessThan(MOST_BYTES);
    } finally {
      await agent.stop();
    }
  });
}

function largeTake(task, store) {
  return withClinic(store, async ({ admin, server, spool, data }) => {
    await admin.post('/patients', { familyName: 'P-001' });
    const exports = join(data, '../exports');
    mkdirSync(exports);
    await writeFile(join(exports, VIDEO.name), contentOf(VIDEO));
    writeFileSync(join(exports, 'P-001_take.cih'), HEADER);

    const idle = peakOf(server);
    const agent = await startAgent(spool.folder, '--watch', exports, '--settle', '1');
    try {
      const { recordingId } = await delivered(spool);
      const { assets } = await admin.get(`/recordings/${recordingId}`);
      const { body } = await fetch(`${admin.url}/api/v1/assets/${assets[0].id}/content`, {
        headers: { cookie: admin.cookie },
      });
      expect(await digestOf(body)).toBe(await digestOf(contentOf(VIDEO)));
      const peaks = [peakOf(agent), peakOf(server)];
      const [ours, theirs, before] = [...peaks, idle].map(formatBytes);
      task.meta.figures = `  ${formatBytes(VIDEO.bytes)} arrived unchanged; peak memory: agent ${ours}, server ${theirs} (${before} before the take)`;
      expect(Math.max(...peaks)).toBeLessThan(MOST_BYTES);
    } finally {
      await agent.stop();
    }
  });
}

describe.skipIf(process.platform !== 'linux')('a take of 4 GB (needs Linux)', () => {
  it('from the replay camera', ({ task }) => cameraTake(task));
  it('on the folder store', ({ task }) => largeTake(task, 'folder'));
  it.skipIf(!hasSwift)('on S3 (needs Swift)', ({ task }) => largeTake(task, 'S3'));
});
