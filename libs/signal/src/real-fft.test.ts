import { expect, it } from 'vitest';
import { RealFourier, seededRandom } from './index.js';

it.each([8, 16, 128])('matches the plain sum at size %i, and returns from it', (size) => {
  const random = seededRandom(size);
  const values = Array.from({ length: size }, () => random.normal());
  const fourier = new RealFourier(size);
  fourier.values.set(values);

  fourier.forward();
  for (let k = 0; k <= size / 2; k++) {
    const sum = (wave: (angle: number) => number) =>
      values.reduce((total, value, n) => total + value * wave((-2 * Math.PI * k * n) / size), 0);
    expect(fourier.spectrum[2 * k]).toBeCloseTo(sum(Math.cos), 10);
    expect(fourier.spectrum[2 * k + 1]).toBeCloseTo(sum(Math.sin), 10);
  }
  fourier.inverse();
  values.forEach((value, n) => expect(fourier.values[n]).toBeCloseTo(value, 12));
});
