import { seededRandom } from '@rima/signal';
import { expect, it } from 'vitest';
import { measureVibration } from '../vibration.js';
import { allCycles, meanCycle } from './cycles.js';
import { doubtfulFrames } from './doubt.js';
import { areaSpectra } from './spectra.js';

const pulse = (phase) => 500 * Math.sin(Math.PI * Math.min(1, (phase % 1) / 0.7)) ** 2;
const peakOf = ({ first, step, values }) => first + step * values.indexOf(Math.max(...values));

function measured(frames, areaAt, options = {}) {
  const random = seededRandom(1);
  const areaPx = Float64Array.from(
    { length: frames },
    (_, i) => areaAt(i) * (1 + 0.005 * random.normal()),
  );
  const sides = {
    leftPx: areaPx.map((area) => area / 4),
    rightPx: areaPx.map((area) => 0.75 * area),
  };
  return measureVibration(
    { areaPx, ...sides },
    { firstFrame: 1000, fps: 4000, earlier: [], ...options },
  );
}

it.each([
  [4000, 187],
  [4000, 93],
  [4000, 610],
  [1000, 183],
  [20_000, 240],
])('finds F0 in the spectrum and the cepstrum at %i fps and %i Hz', (fps, f0) => {
  const { spectrum, cepstrum } = areaSpectra(
    measured(fps / 4, (i) => pulse((i * f0) / fps), { fps }),
  )!;
  expect(Math.abs(peakOf(spectrum) - f0)).toBeLessThanOrEqual(spectrum.step / 2);
  expect(Math.abs((peakOf(cepstrum) * f0) / 1000 - 1)).toBeLessThan(fps > 1000 ? 0.02 : 0.03);
});

it('puts a harmonic of a tenth of the amplitude 20 dB down', () => {
  const wave = (i) => 200 + 100 * Math.sin((Math.PI * i) / 8) + 10 * Math.sin((Math.PI * i) / 4);
  const { values, step } = areaSpectra(measured(2000, wave))!.spectrum;
  expect([values[250 / step], Math.round(values[500 / step]!)]).toEqual([0, -20]);
});

it('has no spectrum without a capture rate or without any area', () => {
  expect(areaSpectra(measured(400, (i) => pulse(i / 20), { fps: null }))).toBeNull();
  expect(areaSpectra(measured(400, () => NaN))).toBeNull();
});

it.each([21.4, 5.46])('has the shape of a cycle of %f frames as the mean cycle', (period) => {
  const { area, left, sd } = meanCycle(measured(1000, (i) => pulse(i / period)))!;
  expect(Math.abs(Math.max(...area.values) / 500 - 1)).toBeLessThan(period > 10 ? 0.01 : 0.06);
  expect(Math.abs(peakOf(area) - 0.35)).toBeLessThan(0.04);
  expect(area.values[54]).toBeLessThan(5);
  expect(left!.values[20]! / area.values[20]!).toBeCloseTo(0.25, 3);
  expect(Math.max(...sd.values)).toBeLessThan(period > 10 ? 4 : 30);
});

it('has the cycles beyond a break, at their own pitch, and none within it', () => {
  const areaAt = (i) => (i < 1000 ? pulse(i / 20) : i < 1200 ? 0 : pulse((i - 1200) / 14));
  const waveform = measured(1760, areaAt);
  expect(waveform.steady!.end).toBeLessThan(2100);
  const later = allCycles(waveform).filter(([start]) => start > 1000);
  expect(later.length).toBeGreaterThanOrEqual(38);
  expect(later[0]![0]).toBeGreaterThan(1199);
  for (const [, period] of later) expect(period).toBeCloseTo(14, 0);
});

it('doubts frames without an outline, and the blocks of which the network is unsure', () => {
  const mask = (value) => ({ width: 2, height: 2, data: new Uint8Array(4).fill(value) });
  const masks = Array.from({ length: 300 }, (_, i) =>
    i >= 290 ? null : mask(i % 150 < 50 ? 150 : 255),
  );
  const findings = [{ code: 'low-confidence', frames: { start: 1000, end: 1200 } }];
  expect(doubtfulFrames(masks, 1000, findings)).toEqual([
    { start: 1000, end: 1050 },
    { start: 1150, end: 1200 },
    { start: 1290, end: 1300 },
  ]);
});
