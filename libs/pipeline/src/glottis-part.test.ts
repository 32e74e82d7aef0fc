import { expect, it } from 'vitest';
import { measureGlottis } from './glottis-part.js';
import { isConvincing } from './video-findings.js';

const FRAMES = 800;
const [WIDTH, LENGTH] = [16, 80];

/** A lens that the network is never sure of, as wide in each frame as `opening` says. */
function measureUnsure(opening: (frame: number) => number) {
  const masks = Array.from({ length: FRAMES }, (_, frame) => ({
    width: WIDTH,
    height: LENGTH,
    toFrame: [1, 0, 0, 1, 120, 88] as const,
    data: new Uint8Array(WIDTH * LENGTH).map((_, i) => {
      const along = (2 * (Math.floor(i / WIDTH) + 0.5)) / LENGTH - 1;
      const reach = (WIDTH / 2) * opening(frame) * (1 - along ** 2);
      const inside = reach - Math.abs((i % WIDTH) + 0.5 - WIDTH / 2) + 0.5;
      return 170 * Math.min(1, Math.max(0, inside));
    }),
  }));
  const pose = { x: 128, y: 128, length: LENGTH, width: WIDTH, tilt: 0 };
  const light = { bright: 0.6, saturatedShare: 0 };
  const stretches = [{ start: 0, end: FRAMES, pose, inView: true, afterJump: false, light }];
  expect(isConvincing({ masks, stretches })).toBe(false);
  const { waveform, findings } = measureGlottis(
    { masks, stretches },
    {
      firstFrame: 0,
      fps: 4000,
      orientation: 'posterior-top',
      region: { x: 0, y: 0, width: 256, height: 256 },
      openhsv: false,
      earlier: [],
    },
  );
  const codes = [...findings, ...waveform.findings].map(({ code }) => code);
  return { codes, f0: waveform.parameters['gaw.f0']!.value };
}

it('keeps an unsure glottis that vibrates with a doubled period', () => {
  const { codes, f0 } = measureUnsure((frame) => {
    const cycles = 0.35 + (187 * frame) / 4000;
    const pulse = Math.sin(Math.PI * Math.min(1, (cycles % 1) / 0.7));
    return Math.floor(cycles) % 2 ? 0.35 * pulse : pulse;
  });
  expect(codes).toEqual(['low-confidence', 'period-doubling']);
  expect(f0).toBeCloseTo(187 / 2, 1);
});

it('takes an unsure slit that stands still for no glottis', () => {
  expect(measureUnsure(() => 1)).toEqual({ codes: ['no-glottis'], f0: null });
});
