import { mkdir, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { InputError } from '@rima/contracts';
import { probeVideo, readAudio, writeWav } from '@rima/media';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { zipOf } from '../../apps/web/src/recordings/pictures-zip.js';
import { packagedFfmpegPath } from '../../libs/media/src/ffmpeg.js';
import { scratchFolder } from '../support/scratch.js';
import { pattern, readClip } from './reading.js';
import * as save from './writers.js';

const at = await scratchFolder();
const clip = pattern(7, 6, 3);
const single = { ...clip, frames: clip.frames.slice(0, 1) };
const runs = { seed: 8, numRuns: Number(process.env.RIMA_TEST_RUNS ?? 120) };
afterEach(() => void vi.restoreAllMocks());

const bigEndianWav = Buffer.from(
  `52494658 0000002c 57415645 666d7420 00000010 0001 0002 00001f40 00007d00 0004 0010
   64617461 00000008 4000 c000 2000 e000`.replace(/\s/g, ''),
  'hex',
);

/** Overwrites a few places, mostly near bytes that hold something, with values that break sums. */
function alterations(content: Buffer, from: number) {
  const used = [...content.keys()].filter(
    (i) => i >= from && content.subarray(Math.max(0, i - 3), i + 4).some(Boolean),
  );
  const bytes = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc
      .constantFrom('00000000', 'ffffffff', 'ffffff7f', '00000080', 'ff1f', '39393939')
      .map((hex) => Buffer.from(hex, 'hex')),
  );
  return fc
    .array(fc.tuple(fc.constantFrom(...used), bytes), { minLength: 1, maxLength: 3 })
    .map((changes) => {
      const altered = Buffer.from(content);
      changes.forEach(([place, values]) => Buffer.from(values).copy(altered, place));
      return altered;
    });
}

async function outcome(reading: Promise<unknown>) {
  return reading.catch((error) => {
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).not.toMatch(/undefined|NaN|\[object/);
    return null;
  });
}

await mkdir(at('pictures'));
await writeFile(at('pictures', '1.bmp'), save.bmp(single));
await writeFile(at('a.mraw'), save.mraw(clip));
await writeFile(at('b.mraw'), save.mraw(clip));
await writeFile(at('c.cih'), save.photronHeader('cih', clip));

const archive = await zipOf(
  'a.zip',
  ['1.bmp', '2.bmp'].map((name) => new File([save.bmp(single, 3)], name)),
  () => undefined,
);

describe.each([
  ['a.zip', Buffer.from(await archive.arrayBuffer())],
  ['a.cine', save.cine(clip)],
  ['packed.cine', save.cine(clip, { bits: 10 })],
  ['a.seq', save.sequence(clip, { bits: 16 })],
  ['a.cih', save.photronHeader('cih', clip)],
  ['b.cihx', save.photronHeader('cihx', clip)],
  ['c.mraw', save.mraw(clip)],
  ['a.tif', save.tiff(clip)],
  ['deflated.tif', save.tiff(clip, { deflate: true })],
  ['pictures/2.bmp', save.bmp(single)],
  ['a.wav', bigEndianWav],
])('%s', (name, content) => {
  async function read(bytes: Buffer) {
    await writeFile(at(name), bytes);
    return name.endsWith('.wav') ? readAudio(at(name)) : readClip(at(name.replace(/\/.*/, '')));
  }

  it('is refused if cut off, unless nothing of it is lost', async () => {
    const whole = await read(content);
    const property = fc.asyncProperty(
      fc.integer({ min: 4, max: content.length - 1 }),
      async (length) => {
        expect([null, whole]).toContainEqual(await outcome(read(content.subarray(0, length))));
      },
    );
    await fc.assert(property, { ...runs, numRuns: runs.numRuns / 3 });
  });

  it('is read or refused if altered, and no buffer is larger than the file', async () => {
    const allocate = vi.spyOn(Buffer, 'allocUnsafeSlow');
    const property = fc.asyncProperty(
      alterations(content, 4),
      async (bytes) => void (await outcome(read(bytes))),
    );
    await fc.assert(property, runs);
    expect(allocate.mock.calls.reduce((most, [size]) => Math.max(most, size), 0)).toBeLessThan(
      2 ** 17,
    );
  });
});

it('reads a big-endian WAV of 16 bits', async () => {
  await writeFile(at('whole.wav'), bigEndianWav);
  const { channels } = await readAudio(at('whole.wav'));
  expect(channels).toEqual([Float32Array.of(0.5, 0.25), Float32Array.of(-0.5, -0.25)]);
});

it.each([
  ['default', ''],
  ['packaged', packagedFfmpegPath()],
])('lets the %s ffmpeg open no file or address that an upload names', async (_, ffmpeg) => {
  vi.stubEnv('RIMA_FFMPEG', ffmpeg);
  await save.writeWithFfmpeg(at('other.ts'), pattern(32, 32, 3), 8, '-c:v', 'libx264');
  await writeWav(at('other.wav'), { sampleRate: 8000, channels: [new Float32Array(800)] });
  expect((await probeVideo(at('other.ts'))).frames).toBe(3);
  let requests = 0;
  const server = createServer((_, response) => response.end(String(++requests)));
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const address = `http://127.0.0.1:${(server.address() as { port: number }).port}/other.ts`;
  try {
    const lists = ['other.ts', 'other.wav', address].flatMap((named) => [
      `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1,\n${named}\n#EXT-X-ENDLIST\n`,
      `ffconcat version 1.0\nfile ${named}\n`,
    ]);
    for (const [i, list] of lists.entries()) {
      const path = at(`list.${['m3u8', 'mp4', 'avi'][i % 3]}`);
      await writeFile(path, list);
      await expect(probeVideo(path)).rejects.toThrow('playlist');
      await expect(readAudio(path)).rejects.toThrow('holds no sound');
    }
    await expect(probeVideo(address)).rejects.toThrow('does not exist');
    await expect(probeVideo(`concat:${at('other.ts')}`)).rejects.toThrow('does not exist');
    expect(requests).toBe(0);
  } finally {
    server.close();
    vi.unstubAllEnvs();
  }
});
