import { expect, it } from 'vitest';
import { traceGlottis } from '../index.js';
import { lensMask, vibratingLens } from '../masks.fixture.js';

const upright = (x, frame = 0) => ({ frame, posterior: { x, y: 88 }, anterior: { x, y: 168 } });
const trace = (masks, midline, orientation = 'posterior-top') =>
  traceGlottis(masks, { orientation, midline });
const masksOf = (frames) => frames.map(({ mask }) => mask);
const codes = ({ findings }) => findings.map(({ code }) => code);

/** Of a parabolic half of `area` and 8 pixels at its widest, what lies beyond `distance`. */
const beyond = (area, distance, opening = 1) =>
  area * Math.max(0, 1 - distance / (8 * opening)) ** 1.5;

it.each([
  ['at rest', () => 128],
  ['in a drift', (frame) => 116 + frame / 5],
  ['over a jump', (frame) => (frame < 58 ? 110 : 135)],
])('moves the area of the closed form to the other side, %s', (_, xAt) => {
  const frames = vibratingLens({ move: (frame) => ({ x: xAt(frame) }) });
  const { sides, areaPx } = trace(masksOf(frames), upright(xAt(71) + 3, 71));
  const full = lensMask({}).leftPx;
  frames.forEach(({ leftPx }, i) => {
    expect(Math.abs(sides.leftPx[i] - beyond(leftPx, 3, leftPx / full)), `${i}`).toBeLessThan(8);
    expect(sides.leftPx[i] + sides.rightPx[i]).toBeCloseTo(areaPx[i], 6);
  });
});

it('turns with the glottis, and is as drawn in its own frame', () => {
  const frames = vibratingLens({ move: (frame) => ({ tilt: frame / 12 }) });
  const line = { frame: 30, posterior: { x: 125, y: 88 }, anterior: { x: 131, y: 168 } };
  const { midlines } = trace(masksOf(frames), line).sides;
  const degrees = ({ posterior: p, anterior: a }) =>
    (180 / Math.PI) * Math.atan2(p.x - a.x, a.y - p.y);
  expect(midlines[30].posterior.x).toBeCloseTo(125, 9);
  expect(midlines[30].anterior.y).toBeCloseTo(168, 9);
  expect(Math.abs(degrees(midlines[90]) - degrees(line) - 5)).toBeLessThan(0.3);
});

it('swaps the sides with the orientation, whichever end was drawn first', () => {
  const masks = masksOf(vibratingLens({ frames: 40 }));
  const line = upright(131, 5);
  const reversed = { frame: 5, posterior: line.anterior, anterior: line.posterior };
  const top = trace(masks, line).sides;
  for (const drawn of [line, reversed]) {
    expect(trace(masks, drawn).sides.leftPx).toEqual(top.leftPx);
    const { leftPx } = trace(masks, drawn, 'posterior-bottom').sides;
    leftPx.forEach((area, i) => expect(area).toBeCloseTo(top.rightPx[i], 3));
  }
});

it('parts a square opening, which has no midline of its own, and follows it', () => {
  const masks = Array.from({ length: 300 }, (_, frame) => ({
    width: 20,
    height: 20,
    data: new Uint8Array(400).fill(255),
    toFrame: [1, 0, 0, 1, 100 + frame / 10, 118],
  }));
  expect(codes(trace(masks))).toEqual(['no-midline']);
  const traced = trace(masks, upright(115 + 6, 150));
  expect(codes(traced)).toEqual([]);
  for (const frame of [60, 150, 240]) expect(traced.sides.rightPx[frame]).toBeCloseTo(6 * 20, 3);
});

it('parts a glottis that lies across the orientation as it was drawn, and warns', () => {
  const frames = vibratingLens({ frames: 40, tilt: 90, left: 0.5 });
  expect(trace(masksOf(frames)).sides).toBeNull();
  const traced = trace(masksOf(frames), { frame: 5, ...frames[5].midline });
  expect(codes(traced)).toEqual(['orientation-doubtful']);
  expect(traced.sides.leftPx[18] / frames[18].leftPx).toBeCloseTo(1, 1);
});

it('says so if it was drawn where the glottis is out of view', () => {
  const masks = masksOf(vibratingLens({ frames: 60 })).fill(null, 0, 10);
  const traced = trace(masks, upright(131, 4));
  expect(codes(traced)).toEqual(['midline-unanchored']);
  expect(traced.sides.midlines[4]).toBeNull();
  expect(traced.sides.midlines[10].posterior.x).toBeCloseTo(131, 9);
});
