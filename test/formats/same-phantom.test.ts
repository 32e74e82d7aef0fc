import { execFileSync } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { encodePng, findFfmpeg } from '@rima/media';
import { createPhantom } from '@rima/phantom';
import { analyzeRecording } from '@rima/pipeline';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { readClip } from './reading.js';
import * as save from './writers.js';

const at = await scratchFolder();
const [width, height] = [101, 127];
const phantom = createPhantom({ frames: 100, f0: 320, width, height });
const clip = { width, height, frames: [...phantom.frames()].map(({ data }) => [...data]) };
const times = (factor: number) => save.scaled(clip, (grey) => grey * factor);

const file = (content: () => Buffer) => (path: string) => writeFile(path, content());
const encoded =
  (...options: string[]) =>
  (path: string) =>
    save.writeWithFfmpeg(path, clip, 8, ...options);
const photron = (kind, source: save.Clip, options) => async (path: string) => {
  await writeFile(path.replace(/\w+$/, 'mraw'), save.mraw(source, options.bits));
  await writeFile(path.replace(/\w+$/, kind), save.photronHeader(kind, source, options));
};
const png = ({ frames: [frame] }) => encodePng({ width, height, data: Uint8Array.from(frame) });

/** A phone's way: the frames lie on their side, and the track's matrix turns them clockwise. */
async function rotatedMov(path: string) {
  await save.writeWithFfmpeg(path, save.anticlockwise(clip), 8, '-c:v', 'png');
  const bytes = await readFile(path);
  const matrix = bytes.lastIndexOf('tkhd') + 44;
  [0, 65536, 0, -65536, 0].forEach((value, i) => bytes.writeInt32BE(value, matrix + 4 * i));
  await writeFile(path, bytes);
}

await writeFile(at('first.cine'), save.cine(clip));
const { result: first } = await analyzeRecording({ video: at('first.cine') });

it('measures the phantom at the rate in its header', () => {
  expect(first.recording).toMatchObject({
    frames: 100,
    width,
    height,
    fps: 4000,
    fpsSource: 'header',
  });
  expect(Math.abs(first.parameters['gaw.f0']!.value! / 320 - 1)).toBeLessThan(0.005);
});

it.each([
  ['grey bottom-up.avi', 'header', file(() => save.bitmapAvi(clip))],
  ['colour bottom-up.avi', 'header', file(() => save.bitmapAvi(clip, 3))],
  ['raw.avi', 'user', encoded('-c:v', 'rawvideo')],
  ['h264.mp4', 'header', encoded('-c:v', 'libx264rgb', '-qp', '0', '-preset', 'ultrafast')],
  ['rotated.mov', 'header', rotatedMov],
  ['ffv1.mkv', 'time-stamps', encoded('-c:v', 'ffv1')],
  [
    '10 in 16.mkv',
    'time-stamps',
    (path) => save.writeWithFfmpeg(path, times(4), 16, '-c:v', 'ffv1'),
  ],
  ['12 in 16.cine', 'header', file(() => save.cine(times(16), { bits: 16, realBits: 12 }))],
  [
    '10 packed.cine',
    'header',
    file(() => save.cine(save.scaled(clip, save.cineCode), { bits: 10 })),
  ],
  ['12 packed.cine', 'header', file(() => save.cine(times(16), { bits: 12 }))],
  ['rotated.cine', 'header', file(() => save.cine(save.clockwise(clip), { rotate: 90 }))],
  [
    '10 in 16.cih',
    'header',
    photron('cih', times(4), { bits: 16, realBits: 10, fps: 12_000, step: 3 }),
  ],
  [
    'high 12.mraw',
    'header',
    photron('cihx', times(256), { bits: 16, realBits: 12, side: 'Higher' }),
  ],
  ['12 packed.cihx', 'header', photron('cihx', times(16), { bits: 12 })],
  ['10 in 16.seq', 'header', file(() => save.sequence(times(4), { bits: 16, realBits: 10 }))],
  ['10 in 16.tif', 'user', file(() => save.tiff(times(4), { bits: 16 }))],
  ['deflated 16.tif', 'user', file(() => save.tiff(times(257), { bits: 16, deflate: true }))],
  ['PNG pictures', 'user', (path) => save.writePictures(path, clip, 'png', png)],
  ['BMP pictures', 'user', (path) => save.writePictures(path, clip, 'BMP', save.bmp)],
])('gives the same pixels and parameters from %s', async (name, fpsSource, write) => {
  await write(at(name));
  expect(save.mraw(await readClip(at(name))).equals(save.mraw(clip))).toBe(true);
  const { result } = await analyzeRecording({
    video: at(name),
    fps: fpsSource === 'user' ? 4000 : undefined,
  });
  expect(result.recording).toEqual({ ...first.recording, fpsSource });
  expect(result.parameters).toEqual(first.parameters);
});

it('writes the cine file that ffmpeg, too, reads as these frames', async () => {
  const even = save.moved(clip, 100, height, (x, y) => [x, y]);
  await writeFile(at('even.cine'), save.cine(even));
  const { path, everyFrame } = await findFfmpeg();
  const args = ['-v', 'quiet', '-i', at('even.cine'), ...everyFrame, '-f', 'rawvideo', '-'];
  expect(execFileSync(path, args, { maxBuffer: 2 ** 24 }).equals(save.mraw(even))).toBe(true);
});

it('measures nearly the same under a Bayer filter, and in MJPEG', async () => {
  const gain = (i: number) => [1, 0.8, 0.6][((i % width) % 2) + (Math.floor(i / width) % 2)]!;
  const frames = clip.frames.map((frame) => frame.map((grey, i) => Math.round(grey * gain(i))));
  await writeFile(at('bayer.cine'), save.cine({ ...clip, frames }, { bayer: true }));
  await encoded('-c:v', 'mjpeg', '-q:v', '2')(at('mjpeg.avi'));
  for (const name of ['bayer.cine', 'mjpeg.avi']) {
    const { parameters } = (await analyzeRecording({ video: at(name), fps: 4000 })).result;
    const error = (id: string) => Math.abs(parameters[id]!.value! - first.parameters[id]!.value!);
    expect(Math.abs(parameters['gaw.f0']!.value! / 320 - 1)).toBeLessThan(0.005);
    expect(error('gaw.openQuotient')).toBeLessThan(0.05);
  }
});

it('asks for review where the camera lost frames', async () => {
  const timeOf = (frame: number) => (frame + (frame >= 50 ? 3 : 0)) / 4000;
  await writeFile(at('gap.cine'), save.cine(clip, { timeOf }));
  const { recording, quality } = (await analyzeRecording({ video: at('gap.cine') })).result;
  expect(recording!.fps).toBe(4000);
  expect(quality.findings).toContainEqual(
    expect.objectContaining({
      code: 'frames-lost',
      severity: 'review',
      frames: { start: 49, end: 51 },
    }),
  );
});
