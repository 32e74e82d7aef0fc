import { execFileSync } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { packagedFfmpegPath } from './ffmpeg.js';
import {
  encodeVideo,
  findFfmpeg,
  loadSharp,
  probeVideo,
  readFrames,
  readSidecar,
  writeJpegs,
  writeWav,
} from './index.js';

const folder = await mkdtemp(join(tmpdir(), 'rima video; '));
afterAll(() => rm(folder, { recursive: true }));

const [width, height, count] = [50, 34, 120];
const frames = Array.from({ length: count }, (_, frame) => ({
  width,
  height,
  data: Uint8Array.from(
    { length: width * height },
    (_, i) => (2 * frame + (i % 13) * (i % 5)) % 256,
  ),
}));

async function collect(path: string, selection = {}) {
  const found = [];
  for await (const frame of readFrames(await probeVideo(path), selection)) found.push(frame);
  return found;
}

async function jpegsOf(path: string, range) {
  const sizes = await writeJpegs(await probeVideo(path), range, join(folder, 'frames.bin'));
  const bytes = await readFile(join(folder, 'frames.bin'));
  let end = 0;
  const pictures = sizes.map((size) => bytes.subarray(end, (end += size)));
  expect(end).toBe(bytes.length);
  return pictures;
}

const same = (a: typeof frames, b: typeof frames) =>
  Buffer.concat(a.map(({ data }) => data)).equals(Buffer.concat(b.map(({ data }) => data)));

describe.each([
  ['the default ffmpeg', ''],
  ['the packaged ffmpeg', packagedFfmpegPath()],
])('with %s', (_, ffmpeg) => {
  beforeAll(() => void vi.stubEnv('RIMA_FFMPEG', ffmpeg));
  afterAll(() => void vi.unstubAllEnvs());

  async function make(name: string, ...codec: string[]) {
    const raw = ['-f', 'rawvideo', '-pix_fmt', 'gray', '-s', `${width}x${height}`, '-r', '4000'];
    const { path, everyFrame } = await findFfmpeg();
    const output = [...everyFrame, ...codec, '-y', join(folder, name)];
    const input = Buffer.concat(frames.map(({ data }) => data));
    execFileSync(path, ['-v', 'quiet', ...raw, '-i', '-', ...output], { input });
    return join(folder, name);
  }

  it.each([
    ['raw.avi', 'rawvideo', false],
    ['ffv1.avi', 'ffv1', false],
    ['ffv1.nut', 'ffv1', true],
    ['ffv1.mkv', 'ffv1', false],
  ])('reads every frame of %s at 4,000 fps, bit for bit', async (name, codec, exactFps) => {
    const path = await make(name, '-c:v', codec);
    const info = await probeVideo(path);
    expect(info).toMatchObject({
      frames: count,
      width,
      height,
      exactFps,
      ...(exactFps && { fps: 4000 }),
    });
    expect(same(await collect(path), frames)).toBe(true);
  });

  it('writes a lossless MP4, and reads a range and a region of it', async () => {
    const path = join(folder, '-own.mp4');
    await encodeVideo(path, frames, { fps: 4000, lossless: true });
    expect(await probeVideo(path)).toMatchObject({ frames: count, fps: 4000, exactFps: true });
    const region = { x: 3, y: 5, width: 7, height: 1 };
    const found = await collect(path, { frames: { start: 40, end: 43 }, region });
    const at = 5 * width + 3;
    expect(found.map(({ data }) => data)).toEqual(
      frames.slice(40, 43).map(({ data }) => data.slice(at, at + 7)),
    );
  });

  it.each([
    ['yuv420p', 'tv', true],
    ['yuv422p', 'tv', true],
    ['yuv420p', 'pc', false],
    ['yuv420p10le', 'tv', false],
  ])("reads %s of range %s as ffmpeg's own grey", async (format, range, limitedLuma) => {
    const codec = ['-c:v', 'ffv1', '-pix_fmt', format, '-color_range', range];
    const path = await make(`${format}-${range}.mkv`, ...codec);
    expect(await probeVideo(path)).toMatchObject({ limitedLuma });
    const ffmpeg = await findFfmpeg();
    const grey = [...ffmpeg.everyFrame, '-vf', 'format=gray', '-f', 'rawvideo', '-'];
    const data = execFileSync(ffmpeg.path, ['-v', 'quiet', '-i', path, ...grey]);
    expect(same(await collect(path), [{ width, height, data }])).toBe(true);
  });

  it.each([
    ['source.mkv', ['-c:v', 'ffv1']],
    ['limited.mkv', ['-c:v', 'ffv1', '-pix_fmt', 'yuv420p']],
    ['gaps.mkv', ['-c:v', 'ffv1', '-vf', 'setpts=PTS+floor(N/7)*0.5/TB']],
  ])('makes one JPEG of each frame of %s, in order', async (name, codec) => {
    const pictures = await jpegsOf(await make(name, ...codec), { start: 10, end: 50 });
    expect(pictures).toHaveLength(40);
    const level = (data) => data.reduce((a, b) => a + b) / data.length;
    for (const [i, picture] of pictures.entries()) {
      const grey = await loadSharp()(picture).greyscale().raw().toBuffer();
      // One frame is two grey levels brighter than the one before it.
      expect(Math.abs(level(grey) - level(frames[10 + i]!.data))).toBeLessThan(0.9);
    }
  });

  it.each([
    ['51:35', 51, 35],
    ['1537:301', 768, 150],
  ])('keeps colour and no tag in the JPEGs of a video of %s', async (size, ...wanted) => {
    const red = `format=rgb24,lutrgb=r=200:g=90:b=60,scale=${size}`;
    const options = ['-c:v', 'png', '-vf', red, '-frames:v', '2', '-metadata', 'title=Testname'];
    const pictures = await jpegsOf(await make('red.mkv', ...options), { start: 0, end: 2 });
    const { data, info } = await loadSharp()(pictures[1])
      .raw()
      .toBuffer({ resolveWithObject: true });
    expect([info.width, info.height]).toEqual(wanted);
    [200, 90, 60].forEach((value, i) => expect(Math.abs(data.at(i - 3) - value)).toBeLessThan(4));
    expect(Buffer.concat(pictures).toString('latin1')).not.toMatch(/Testname|Lavc/);
  });

  it('refuses to make fewer JPEGs than there should be frames', async () => {
    const path = await make('short.mkv', '-c:v', 'ffv1');
    await expect(jpegsOf(path, { start: 100, end: 130 })).rejects.toThrow('20 of 30');
  });

  it.each([
    ['cut.avi', ['-c:v', 'mjpeg']],
    ['cut.mkv', ['-c:v', 'ffv1']],
    ['cut.mp4', ['-c:v', 'libx264']],
    ['cut-indexed.mp4', ['-c:v', 'libx264', '-movflags', '+faststart']],
  ])('says that %s is cut off', async (name, codec) => {
    const path = await make(name, ...codec);
    const bytes = await readFile(path);
    await writeFile(path, bytes.subarray(0, Math.floor(bytes.length * 0.7)));
    await expect(collect(path)).rejects.toThrow(/cut off/);
  });

  it('says that a file with a stretch of zeros is damaged', async () => {
    const path = await make('holed.mp4', '-c:v', 'libx264', '-qp', '5');
    const bytes = await readFile(path);
    await writeFile(
      path,
      bytes.fill(0, Math.floor(bytes.length * 0.4), Math.floor(bytes.length * 0.5)),
    );
    await expect(collect(path)).rejects.toThrow(/damaged/);
  });

  it('names what a file is, if it is no video', async () => {
    const path = join(folder, 'other.mp4');
    await writeFile(path, 'Notes on the visit\n'.repeat(99));
    await expect(probeVideo(path)).rejects.toThrow(/not a video/);
    await writeFile(
      path,
      '#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nraw.avi\n#EXT-X-ENDLIST\n',
    );
    await expect(probeVideo(path)).rejects.toThrow(/not a video/);
    await writeWav(path, { sampleRate: 8000, channels: [new Float32Array(800)] });
    await expect(probeVideo(path)).rejects.toThrow(/only sound/);
    await writeFile(path, '');
    await expect(probeVideo(path)).rejects.toThrow(/empty/);
  });
});

describe('readSidecar', () => {
  it("finds OpenHSV's file beside either of its videos", async () => {
    const Video = {
      'Frames per second [Hz]': 4000,
      'Start frame': 12,
      'End frame': 23,
      'Total frames recorded': 40,
    };
    await writeFile(join(folder, 'take.meta'), `\ufeff${JSON.stringify({ Video })}`);
    expect(await readSidecar(join(folder, 'take_lossless.mp4'))).toMatchObject({
      fps: 4000,
      selection: { startFrame: 12, endFrame: 23, totalFrames: 40 },
    });
    expect(await readSidecar(join(folder, 'another.mp4'))).toBeNull();
  });

  it("reads past Python's NaN", async () => {
    await writeFile(
      join(folder, 'nan.meta'),
      '{"Video": {"Frames per second [Hz]": 4000, "Gain": NaN, "Other": [-Infinity]}}',
    );
    expect(await readSidecar(join(folder, 'nan.mp4'))).toMatchObject({ fps: 4000 });
  });

  it('names one that it cannot read', async () => {
    await writeFile(join(folder, 'bad.meta'), '{"Video":');
    await expect(readSidecar(join(folder, 'bad.mp4'))).rejects.toThrow(/bad\.meta/);
  });
});
