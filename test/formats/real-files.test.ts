import { createHash } from 'node:crypto';
import { copyFile } from 'node:fs/promises';
import { probeVideo, readAudio } from '@rima/media';
import { probeFile } from '@rima/pipeline';
import { describe, expect, it } from 'vitest';
import { readCamera } from '../../libs/media/src/camera/read.js';
import { dataPath, hasData } from '../support/data.js';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
const real = (name: string) => dataPath('formats', name);

/** The first 16 digits of the SHA-256 of all values, as little-endian numbers. */
const digest = (parts: (Uint16Array | Float32Array)[]) =>
  parts
    .reduce((hash, part) => hash.update(part), createHash('sha256'))
    .digest('hex')
    .slice(0, 16);

async function samplesOf(name: string) {
  const { camera, frames } = await probeVideo(real(name));
  const all = [];
  for await (const { data } of readCamera(camera!, { start: 0, end: frames }))
    all.push(Uint16Array.from(data));
  return all;
}

describe.skipIf(!hasData)('files from real cameras', () => {
  it.each([
    ['phantom/cine_781.cine', 15, 256, 256, 90_000, 9000, 12],
    ['phantom/chart1.cine', 1, 2048, 1080, 25, 25, 12],
    ['photron/beam.cihx', 4, 1024, 80, 50_000, 20, 12],
    ['photron/beam.mraw', 4, 1024, 80, 50_000, 20, 12],
    ['norpix/sample_norpix6.seq', 6, 36, 32, 10, expect.closeTo(29, -0.5), 8],
    ['tiff/stuck.tif', 5, 512, 512, null, null, 10],
    ['tiff/multipage.tif', 2, 10, 15, null, null, 8],
  ])('says what %s holds', async (name, frames, width, height, headerFps, fps, bits) => {
    expect(await probeFile(real(name))).toMatchObject({
      frames,
      width,
      height,
      headerFps,
      fps,
      captureFps: fps,
      bits,
    });
  });

  it.each([
    // ffmpeg's high 12 bits. PIMS gives the same, but for the flip that the header asks for.
    ['phantom/cine_781.cine', 'ffmpeg', 'd8077181e3a60889'],
    ['photron/beam.cihx', 'pyMRAW', '148e6af67046a8bc'],
    ['norpix/sample_norpix6.seq', 'PIMS', '06edc4e4c3f60596'],
    ['tiff/stuck.tif', 'tifffile', '0227e21b64618b5c'],
    ['tiff/multipage.tif', 'tifffile', '142d20338188bb19'],
  ])('reads the pixels of %s as %s does', async (name, _, wanted) => {
    expect(digest(await samplesOf(name))).toBe(wanted);
  });

  it('unpacks and linearises chart1.cine as pycine does', async () => {
    // pycine goes on to stretch black and white to the whole range.
    const stretch = (value: number) =>
      Math.min(4095, Math.max(0, (value - 64) * (4095 / 4000)) + (value >= 4064 ? 1 : 0));
    const frames = await samplesOf('phantom/chart1.cine');
    expect(digest(frames.map((frame) => frame.map(stretch)))).toBe('39dc0109696db190');
  });

  it('names the missing companion, and what the header says of it', async () => {
    await expect(probeFile(real('photron/sample_60k_16bit.cih'))).rejects.toThrow(
      '12 frames of 896×368, at 1666.7 a second, are in sample_60k_16bit.mraw, which is missing',
    );
    await copyFile(real('photron/beam.mraw'), at('beam.mraw'));
    await expect(probeFile(at('beam.mraw'))).rejects.toThrow(
      'beam.cihx or beam.cih, which is missing',
    );
  });

  it.each([
    ['44100Hz-2ch-32bit-float-be', 44100, 2, 441, '0b00571c9fb71e3f'],
    ['44100Hz-2ch-32bit-float-le', 44100, 2, 441, 'f42374607d18debe'],
    ['44100Hz-le-1ch-4bytes', 44100, 1, 4410, 'bc950d6d89439580'],
    ['48000Hz-2ch-64bit-float-le-wavex', 48000, 2, 480, '36d152a11250bd4f'],
    ['8000Hz-be-3ch-5S-24bit', 8000, 3, 5, '599f0f1ee6c87a7c'],
    ['8000Hz-le-2ch-1byteu', 8000, 2, 800, '0232b703f0d8712f'],
    ['8000Hz-le-3ch-5S-24bit-rf64', 8000, 3, 5, '599f0f1ee6c87a7c'],
    ['8000Hz-le-3ch-5S-24bit', 8000, 3, 5, '599f0f1ee6c87a7c'],
  ])(
    'reads test-%s.wav as libsndfile does',
    async (name, sampleRate, channels, samples, wanted) => {
      const path = real(`wav/test-${name}.wav`);
      expect(await probeFile(path)).toMatchObject({
        sampleRate,
        channels,
        samples,
        lossless: true,
      });
      expect(digest([...(await readAudio(path)).channels])).toBe(wanted);
    },
  );
});
