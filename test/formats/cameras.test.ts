import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { loadSharp, probeVideo, readPicture, writeJpegs, writeWav } from '@rima/media';
import { measureAudioFile, probeFile } from '@rima/pipeline';
import { createPhantom } from '@rima/phantom';
import { describe, expect, it } from 'vitest';
import { rima } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { pattern, readClip } from './reading.js';
import * as save from './writers.js';

const at = await scratchFolder();
const clip = pattern(21, 18, 12);

async function written(name: string, content: Buffer | string) {
  await writeFile(at(name), content);
  return at(name);
}

describe('the capture rate', () => {
  const long = pattern(4, 4, 200);
  it.each([
    [
      'every fifth frame',
      20_000,
      (n) => n / 4000,
      { fps: 4000, source: 'header', step: 5, gaps: [] },
    ],
    ['no stamps', 4000, () => 0, { fps: 4000, source: 'header' }],
    ['a clock of milliseconds', 4000, (n) => Math.floor(n / 4) / 1000, { fps: 4000, gaps: [] }],
    [
      'an outside trigger',
      4000,
      (n) => n / 2500,
      { fps: 2500, source: 'time-stamps', doubtful: false },
    ],
    ['one late stamp', 4000, (n) => (n === 9 ? 9.8 : n) / 4000, { fps: 4000, gaps: [] }],
    ['lost frames', 4000, (n) => (n + (n >= 80 ? 7 : 0)) / 4000, { fps: 4000, gaps: [80] }],
  ])('with %s', async (_, fps, timeOf, wanted) => {
    for (const content of [
      save.cine(long, { fps, timeOf }),
      save.sequence(long, { fps, timeOf }),
    ]) {
      expect((await probeVideo(await written('rate', content))).cameraRate).toMatchObject(wanted);
    }
  });

  it("comes from Photron's header beside an AVI, if it is that video's", async () => {
    const path = await written('Export.avi', save.bitmapAvi(clip, 1, 30));
    await written(
      'EXPORT.CIH',
      save.photronHeader('cih', clip, { format: 'Avi', fps: 8000, step: 2 }),
    );
    expect(await probeFile(path)).toMatchObject({ headerFps: 30, fps: 4000, fpsSource: 'header' });
    for (const content of [save.photronHeader('cih', long), 'not a header']) {
      await written('EXPORT.CIH', content);
      expect((await probeVideo(path)).findings).toMatchObject([{ code: 'header-unused' }]);
      expect(await probeFile(path)).toMatchObject({ captureFps: null });
    }
  });

  it.each([
    ['N/4000', 4000],
    ['N/3125', 3125],
    ['N/750', 750],
    ['N/1000', null],
    ['N/25', null],
    ['(N+40*floor(N/600))/4000', null],
  ])('in Matroska, with frame N at %s seconds, is %s', async (seconds, captureFps) => {
    const timing = ['-vf', `settb=1/3000000,setpts=${seconds}/TB`, '-enc_time_base', '1/1000000'];
    await save.writeWithFfmpeg(at('a.mkv'), pattern(4, 4, 1000), 8, ...timing, '-c:v', 'ffv1');
    expect(await probeFile(at('a.mkv'))).toMatchObject({ frames: 1000, captureFps });
  });
});

describe('frames', () => {
  const { width, height } = clip;
  const halfTurn = save.clockwise(save.clockwise(clip));
  it.each([
    ['cine turned by -90°', save.cine(save.anticlockwise(clip), { rotate: -90 })],
    ['cine turned by 180°', save.cine(halfTurn, { rotate: 180 })],
    ['TIFF of orientation 3', save.tiff(halfTurn, { orientation: 3 })],
    ['TIFF of orientation 4', save.tiff(save.upsideDown(clip), { orientation: 4 })],
    [
      'TIFF of orientation 6',
      save.tiff(save.anticlockwise(clip), { orientation: 6, deflate: true }),
    ],
    ['TIFF of orientation 8', save.tiff(save.clockwise(clip), { orientation: 8 })],
  ])('of a %s come upright', async (_, content) => {
    expect(await readClip(await written('turned', content))).toEqual(clip);
  });

  it('of a sequence that was recorded in a loop start with the oldest', async () => {
    const frames = [...clip.frames.slice(7), ...clip.frames.slice(0, 7)];
    const content = save.sequence({ ...clip, frames }, { timeOf: (n) => ((n + 7) % 12) / 4000 });
    expect(await readClip(await written('loop.seq', content))).toEqual(clip);
  });

  it('under a Bayer filter are (R + 2G + B) / 4, up to the edge', async () => {
    const colour = (i: number) => [200, 100, 40][((i % width) % 2) + (Math.floor(i / width) % 2)]!;
    const flat = { width, height, frames: [clip.frames[0]!.map((_, i) => colour(i))] };
    const { frames } = await readClip(
      await written('bayer.cine', save.cine(flat, { bayer: true })),
    );
    expect(new Set(frames[0])).toEqual(new Set([110]));
  });

  it('can be read in part', async () => {
    const selection = { frames: { start: 3, end: 5 }, region: { x: 2, y: 5, width: 7, height: 4 } };
    const wanted = save.moved({ ...clip, frames: clip.frames.slice(3, 5) }, 7, 4, (x, y) => [
      x + 2,
      y + 5,
    ]);
    expect(await readClip(await written('part.cine', save.cine(clip)), selection)).toEqual(wanted);
  });

  it('are shown as bright as they are measured', async () => {
    const frames = [100, 400, 800, 1000].map((value) => Array(width * height).fill(value));
    const video = await probeVideo(
      await written('deep.tif', save.tiff({ width, height, frames }, { bits: 16 })),
    );
    const [first, second] = await writeJpegs(video, { start: 1, end: 3 }, at('frames.bin'));
    const bytes = await readFile(at('frames.bin'));
    expect(bytes).toHaveLength(first! + second!);
    const greyOf = async (jpeg: Buffer) => (await loadSharp()(jpeg).raw().toBuffer())[0];
    expect([await greyOf(bytes.subarray(0, first)), await greyOf(bytes.subarray(first))]).toEqual([
      100, 200,
    ]);
  });
});

describe('numbered pictures', () => {
  const folder = async (name: string) => {
    await save.writePictures(at(name), clip, 'tif', save.tiff);
    return at(name);
  };

  it('take their rate from a header among them, or a sidecar beside their folder', async () => {
    const path = await folder('take 1.2');
    await written('take 1.2/Thumbs.db', 'x');
    await written('take 1.2/._frame1.tif', 'x');
    expect(await readClip(`${path}/`)).toEqual(clip);
    await written('take 1.2/C001.cihx', save.photronHeader('cihx', clip, { format: 'Tiff' }));
    expect(await probeFile(path)).toMatchObject({ frames: 12, fps: 4000, fpsSource: 'header' });
    await written('Take 1.2.Meta', JSON.stringify({ Video: { 'Frames per second [Hz]': 2000 } }));
    expect(await probeFile(`${path}/`)).toMatchObject({ fps: 2000, fpsSource: 'sidecar' });
  });

  it.each([
    ['missing between frame9.tif and frame11.tif', (path) => rm(`${path}/frame10.tif`)],
    [
      'frame01.tif and frame1.tif have the same number',
      (path) => rename(`${path}/frame12.tif`, `${path}/frame01.tif`),
    ],
    [
      'frame5.tif differs from the first',
      (path) => writeFile(`${path}/frame5.tif`, save.tiff(pattern(9, 9, 1))),
    ],
    ['frame5.tif: It is a stack', (path) => writeFile(`${path}/frame5.tif`, save.tiff(clip))],
    ['more than one series', (path) => save.writePictures(path, clip, 'bmp', save.bmp)],
  ])('are refused with "%s"', async (cause, spoil) => {
    const path = await folder(cause.replace(/\W/g, ''));
    await spoil(path);
    await expect(readClip(path)).rejects.toThrow(cause);
  });
});

it('reads a still of 10 bits in 16 at its full brightness', async () => {
  const still = pattern(21, 18, 1);
  const path = await written(
    'still.tif',
    save.tiff(
      save.scaled(still, (grey) => 4 * grey),
      { bits: 16 },
    ),
  );
  expect([...(await readPicture(path)).data]).toEqual(still.frames[0]);
});

it('is refused past the limits, from the header alone', async () => {
  const [wide, long] = [save.cine(clip), save.cine(clip)];
  wide.writeInt32LE(8193, 48);
  long.writeUInt32LE(500_001, 20);
  await expect(probeVideo(await written('wide', wide))).rejects.toThrow(
    'limit is 8192 pixels a side',
  );
  await expect(probeVideo(await written('long', long))).rejects.toThrow('more than 500000 frames');
});

it('segments a TIFF stack and a folder of frames as videos', async () => {
  await mkdir(at('cli'));
  await save.writePictures(at('cli', 'frames'), clip, 'bmp', (one) => save.bmp(one, 3));
  for (const input of [await written('cli/stack.tif', save.tiff(clip)), at('cli', 'frames')]) {
    expect(await rima('segment', input, '--frames', '9:', '--out', `${input}-masks`)).toMatchObject(
      { status: 0 },
    );
    expect(await readdir(`${input}-masks`)).toEqual([
      '000009_seg.png',
      '000010_seg.png',
      '000011_seg.png',
    ]);
  }
});

it('flags lossy sound beside jitter and shimmer, also inside a video', async () => {
  await writeWav(at('voice.wav'), createPhantom({ frames: 2000, width: 64, height: 64 }).audio());
  const flagged = async (codec: string) => {
    const path = at(`${codec}.mkv`);
    const input = ['-i', at('voice.wav')];
    await save.writeWithFfmpeg(path, clip, 8, ...input, '-c:v', 'ffv1', '-c:a', codec);
    const { parameters } = (await measureAudioFile(path)).result;
    expect(parameters['audio.f0']!.value).toBeCloseTo(187, -0.5);
    return Object.keys(parameters).filter((id) => 'caveat' in parameters[id]!);
  };
  expect(await flagged('flac')).toEqual([]);
  const ids = await flagged('aac');
  expect(ids).toEqual(
    expect.arrayContaining(['audio.jitterPercent', 'audio.shimmerPercent', 'audio.shimmerDb']),
  );
  expect(ids).not.toContain('audio.f0');
});
