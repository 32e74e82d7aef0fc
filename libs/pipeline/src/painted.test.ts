import { qualityOf } from '@rima/contracts';
import { rasterizeMask } from '@rima/segmentation';
import { seededRandom } from '@rima/signal';
import { expect, it } from 'vitest';
import { measureGlottis } from './glottis-part.js';
import { paintedMask } from './painted.js';

const FRAMES = 480;
const [WIDTH, LENGTH] = [16, 80];
const pulse = (frame) => Math.sin(Math.PI * Math.min(1, ((0.35 + frame / 21.4) % 1) / 0.7));

const lens = (opening, full = 255) => ({
  width: WIDTH,
  height: LENGTH,
  toFrame: [1, 0, 0, 1, 120, 88],
  data: new Uint8Array(WIDTH * LENGTH).map((_, i) => {
    const along = (2 * (Math.floor(i / WIDTH) + 0.5)) / LENGTH - 1;
    const reach = (WIDTH / 2.5) * opening * (1 - along ** 2);
    return full * Math.min(1, Math.max(0, reach - Math.abs((i % WIDTH) + 0.5 - WIDTH / 2) + 0.5));
  }),
});
const block = (side) => ({
  ...lens(0),
  width: side,
  height: side,
  data: new Uint8Array(side ** 2).fill(255),
});

/** Five stretches of a steady lens. `lost` are the ones that the network did not find. */
function measure(painted, { lost = [], maskAt = (frame) => lens(pulse(frame)), ...options } = {}) {
  const stretches = [0, 1, 2, 3, 4].map((i) => ({
    ...{ start: 96 * i, end: 96 * (i + 1), inView: !lost.includes(i), afterJump: false },
    pose: lost.includes(i) ? null : { x: 128, y: 128, length: LENGTH, width: WIDTH, tilt: 0 },
    light: { bright: 0.6, saturatedShare: 0 },
  }));
  const { waveform, findings } = measureGlottis(
    { masks: Array.from({ length: FRAMES }, (_, frame) => maskAt(frame)), stretches },
    {
      ...{ firstFrame: 0, fps: 4000, orientation: 'posterior-top', openhsv: false, earlier: [] },
      region: { x: 0, y: 0, width: 256, height: 256 },
      painted: new Map(painted),
      ...options,
    },
  );
  const quality = qualityOf([...findings, ...waveform.findings]);
  return {
    ...{ ...quality, areaPx: waveform.areaPx },
    codes: quality.findings.map(({ code }) => code),
    value: (id) => waveform.parameters[id].value,
  };
}
const paintAll = (start, end) =>
  Array.from({ length: end - start }, (_, i) => [start + i, lens(pulse(start + i))]);

it('gives back every pixel of any runs', () => {
  const random = seededRandom(1);
  const size = { width: 23, height: 17 };
  for (let trial = 0; trial < 200; trial++) {
    const runs = Array.from({ length: trial % 10 }, () => Math.floor(random.uniform() ** 2 * 43));
    const data = new Uint8Array(size.width * size.height);
    data.set(runs.flatMap((run, i) => Array(run).fill(255 * (i % 2))));
    expect(rasterizeMask(paintedMask({ frame: 0, runs }, size.width), size).data).toEqual(data);
  }
});

it('asks for review when painting adds shimmer to a steady voice, and names both values', () => {
  expect(measure([]).status).toBe('good');
  const wider = [206, 207, 208, 209, 210, 211, 212, 213, 214, 215, 216, 217];
  const { findings, status } = measure(wider.map((frame) => [frame, lens(1.2 * pulse(frame))]));
  expect(status).toBe('review');
  expect(findings.find(({ code }) => code === 'painting-changes-perturbation')).toMatchObject({
    severity: 'review',
    message: expect.stringMatching(/shimmer from 0 % to [1-9]/),
    frames: { start: 206, end: 218 },
  });
});

it('only notes a painting that mends the waveform, or that lies outside the measured stretch', () => {
  const maskAt = (frame) => lens((frame >= 206 && frame < 222 ? 0.8 : 1) * pulse(frame));
  const mended = measure(paintAll(206, 222), { maskAt });
  expect([mended.status, mended.codes]).toEqual(['good', ['painting-changes-perturbation']]);
  expect(mended.value('gaw.shimmerPercent')).toBe(measure([]).value('gaw.shimmerPercent'));
  expect(measure([[10, block(30)]], { steady: { start: 20, end: 480 } }).status).toBe('good');
});

it('gives an area to a frame out of view, and the finding ends only with the last of them', () => {
  const one = measure([[400, block(7)]], { lost: [4] });
  expect([...one.areaPx.slice(399, 402)]).toEqual([NaN, 49, NaN]);
  expect(one.codes).toContain('glottis-out-of-view');
  expect(one.value('gaw.f0')).toBe(measure([], { lost: [4] }).value('gaw.f0'));
  expect(measure(paintAll(384, 480), { lost: [4] }).codes).not.toContain('glottis-out-of-view');
});

it('measures what the network never found only where whole stretches are painted', () => {
  const lost = [0, 1, 2, 3, 4];
  expect(measure([[5, block(9)]], { lost }).codes).toEqual(['no-glottis']);
  expect(measure(paintAll(0, 192), { lost }).value('gaw.f0')).toBeCloseTo(4000 / 21.4, 1);
});

it('lets no painted frame hide an unsure network or repeated frames', () => {
  const everyStretch = [0, 1, 2, 3, 4].map((i) => [96 * i, block(120)]);
  expect(measure(everyStretch, { maskAt: (frame) => lens(pulse(frame), 170) }).codes).toContain(
    'low-confidence',
  );
  const maskAt = (frame) => lens(pulse(Math.floor(frame * 0.8)));
  expect(measure(everyStretch, { maskAt }).codes).toContain('repeated-frames');
});
