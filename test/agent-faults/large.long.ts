import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { formatBytes } from '@rima/contracts';
import { describe, expect, it, vi } from 'vitest';
import { startAgent } from '../support/agent.js';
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
      const { recordingId } = await vi.waitUntil(
        async () => (await spool.list()).find(({ state }) => state === 'delivered'),
        { timeout: 1_800_000, interval: 1000 },
      );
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
  it('on the folder store', ({ task }) => largeTake(task, 'folder'));
  it.skipIf(!hasSwift)('on S3 (needs Swift)', ({ task }) => largeTake(task, 'S3'));
});
