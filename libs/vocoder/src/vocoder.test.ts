import { InputError } from '@rima/contracts';
import { mean, median, seededRandom } from '@rima/signal';
import { describe, expect, it } from 'vitest';
import { analyze, bandAperiodicity, fromBands, fromMelCepstra, melAlpha } from './index.js';
import { melCepstralDistortion, spectralEnvelope, synthesize, synthesizeSpectra } from './index.js';
import { toBands, toMelCepstra, trackF0 } from './index.js';

const RATE = 24_000;
const cents = (a: number, b: number) => Math.abs(1200 * Math.log2(a / b));
const decibels = (power: number) => 10 * Math.log10(power);
const meanSquare = (sound: Float64Array) => mean(sound.map((sample) => sample ** 2));
const inner = <T>(frames: ArrayLike<T>) => Array.from(frames).slice(15, -15);
const vibrato = (hz: number) => (time: number) => hz * 2 ** (Math.sin(2 * Math.PI * 6 * time) / 24);
const contour = (hzAt: (time: number) => number) =>
  Array.from({ length: 101 }, (_, i) => hzAt(i / 200));

/** Half a second of harmonics, summed one by one. */
function harmonics(
  hzAt: (time: number) => number,
  amplitude: (hz: number, n: number) => number,
  rate = RATE,
) {
  let phase = 0;
  return new Float64Array(rate / 2).map((_, i) => {
    const hz = hzAt(i / rate);
    let sample = 0;
    for (let n = 1; n * hzAt(0) < 0.47 * Math.min(rate, RATE); n++) {
      sample += amplitude(n * hz, n) * Math.sin(n * phase);
    }
    phase += (2 * Math.PI * hzAt((i + 0.5) / rate)) / rate;
    return sample;
  });
}

function noise(deviation: number, length = RATE / 2) {
  const random = seededRandom(7);
  return new Float64Array(length).map(() => deviation * random.normal());
}

/** A resonance at 1500 Hz. */
const formant = (hz: number) => 0.01 / Math.hypot(1 - (hz / 1500) ** 2, hz / 3000);

describe('trackF0', () => {
  it.each([
    [66, 8000],
    [147, 44_100],
    [440, 24_000],
    [1047, 48_000],
  ])('follows a vibrato around %i Hz at %i Hz', (hz, rate) => {
    const f0 = trackF0(
      harmonics(vibrato(hz), (_, n) => 0.1 / n, rate),
      rate,
    );
    const truth = inner(contour(vibrato(hz)));
    expect(f0).toHaveLength(101);
    expect(Math.max(...inner(f0).map((found, i) => cents(found, truth[i]!)))).toBeLessThan(5);
  });

  it.each([
    ['a weak fundamental', (n: number) => (n === 1 ? 0.01 : 0.1 / n)],
    ['no fundamental', (n: number) => (n === 1 ? 0 : 0.1 / n)],
    ['only a fundamental', (n: number) => (n === 1 ? 0.1 : 0)],
  ])('keeps the octave of a tone with %s', (_, amplitude) => {
    for (const truth of [90, 200, 333]) {
      const f0 = trackF0(
        harmonics(
          () => truth,
          (_, n) => amplitude(n),
        ),
        RATE,
      );
      expect(Math.max(...inner(f0).map((hz) => cents(hz, truth))), `${truth} Hz`).toBeLessThan(2);
    }
  });

  it('finds no pitch in noise, in silence or in nothing', () => {
    for (const sound of [noise(0.1), new Float64Array(RATE / 2), []]) {
      expect(Math.max(...trackF0(sound, RATE))).toBe(0);
    }
  });
});

describe('spectralEnvelope', () => {
  it.each([50, 120, 240])('recovers a resonance from the harmonics of %i Hz', (hz) => {
    const sound = harmonics(() => hz, formant);
    const envelope = spectralEnvelope(
      sound,
      contour(() => hz),
      { sampleRate: RATE },
    )[50]!;
    for (let bin = 20; bin < 450; bin++) {
      // Each harmonic's mean square is spread over hz of the RATE / 2 that the bins span.
      const truth = (formant((bin * RATE) / 1024) ** 2 / 2) * (RATE / 2 / hz);
      expect(Math.abs(decibels(envelope[bin]! / truth))).toBeLessThan(1);
    }
  });
});

describe('bandAperiodicity', () => {
  it.each([-20, -12, -3])('reads noise at %i dB under a vibrato', (shareDb) => {
    const periodic = (0.01 ** 2 / 2) * (RATE / 2 / 200);
    const hiss = noise(Math.sqrt(periodic / (10 ** (-shareDb / 10) - 1)));
    const sound = harmonics(vibrato(200), () => 0.01).map((sample, i) => sample + hiss[i]!);
    const bap = inner(bandAperiodicity(sound, contour(vibrato(200)), { sampleRate: RATE }));
    for (const band of [0, 1, 2]) {
      expect(Math.abs(mean(bap.map((bands) => bands[band]!)) - shareDb)).toBeLessThan(1);
    }
  });

  it('is spread straight in dB, and gathered again', () => {
    const [bins] = fromBands([[-30, -10, -6]], RATE);
    const at = (hz: number) => 20 * Math.log10(bins![(hz * 1024) / RATE]!);
    [-60, -45, -20, -3].forEach((db, i) => expect(at([0, 1500, 4500, 10_500][i]!)).toBeCloseTo(db));
    [-30, -10, -6].forEach((db, i) => expect(toBands([bins!], RATE)[0]![i]).toBeCloseTo(db));
  });
});

describe('mel-cepstra', () => {
  it('warp as pysptk 1.0.1 does', () => {
    expect([24_000, 48_000].map(melAlpha)).toEqual([0.466, 0.554]);
  });

  it('match the closed form for one pole, and give the envelope back', () => {
    const [pole, alpha] = [0.9, 0.466];
    const power = new Float64Array(513).map(
      (_, k) => 1 / (1 - 2 * pole * Math.cos((Math.PI * k) / 512) + pole ** 2),
    );
    const [cepstrum] = toMelCepstra([power], RATE);
    const warped = (pole - alpha) / (1 - alpha * pole);
    cepstrum!.forEach((value, m) => {
      const truth = m ? (warped ** m - (-alpha) ** m) / m : -Math.log(1 - alpha * pole);
      expect(value).toBeCloseTo(truth, 5);
    });
    fromMelCepstra([cepstrum!], RATE)[0]!.forEach((value, k) =>
      expect(value / power[k]!).toBeCloseTo(1, 3),
    );
  });

  it('differ by the RMS of their log spectra, whatever their levels', () => {
    const rippleDb = 0.1 * 20 * Math.LOG10E;
    expect(melCepstralDistortion([[5, 0, 0.1]], [[0, 0, 0]])).toBeCloseTo(
      rippleDb / Math.SQRT2,
      10,
    );
    expect(() => melCepstralDistortion([[0]], [])).toThrow(RangeError);
  });
});

describe('synthesis', () => {
  const steady = (hz: number, share: number) => ({
    sampleRate: RATE,
    f0: contour(() => hz),
    envelope: contour(() => 0).map(() =>
      new Float64Array(513).map((_, k) => formant((k * RATE) / 1024) ** 2),
    ),
    aperiodicity: contour(() => 0).map(() => new Float64Array(513).fill(share)),
  });

  it.each([70, 230, 990])(
    'gives each harmonic of %i Hz its amplitude, and nothing between',
    (hz) => {
      const sound = synthesizeSpectra(steady(hz, 0)).subarray(RATE / 10, (3 * RATE) / 10);
      const amplitudeAt = (at: number) =>
        2 *
        Math.hypot(
          ...[Math.cos, Math.sin].map((wave) =>
            mean(sound.map((x, i) => x * wave((2 * Math.PI * at * i) / RATE))),
          ),
        );
      for (const n of [1, 2, 7]) {
        expect(amplitudeAt(n * hz) / (formant(n * hz) * 2 * Math.sqrt(hz / RATE))).toBeCloseTo(
          1,
          2,
        );
        expect(amplitudeAt((n + 0.5) * hz)).toBeLessThan(1e-3 * amplitudeAt(n * hz));
      }
      expect(amplitudeAt(0)).toBeLessThan(0.01 * amplitudeAt(hz));
    },
  );

  it('gives unvoiced frames the power of their envelope', () => {
    const spectra = steady(0, 0);
    expect(
      Math.abs(decibels(meanSquare(synthesizeSpectra(spectra)) / mean(spectra.envelope[0]!))),
    ).toBeLessThan(0.5);
  });

  it.each([
    ['a high voice', harmonics(vibrato(700), formant), 0.3],
    ['noise', noise(0.1), 1],
  ])('keeps the level of %s', (_, sound, toleranceDb) => {
    const again = synthesize(analyze(sound, RATE));
    expect(Math.abs(decibels(meanSquare(again) / meanSquare(sound)))).toBeLessThan(toleranceDb);
  });

  it('keeps time where frames are not whole samples apart', () => {
    const again = synthesize(analyze(harmonics(vibrato(300), formant, 44_100), 44_100));
    const truth = inner(contour(vibrato(300)));
    expect(again).toHaveLength(Math.round(101 * 220.5));
    expect(
      median(
        inner(trackF0(again, 44_100))
          .slice(0, truth.length)
          .map((hz, i) => cents(hz, truth[i]!)),
      ),
    ).toBeLessThan(2);
  });

  it('keeps silence silent', () => {
    expect(meanSquare(synthesize(analyze(new Float64Array(2400), RATE)))).toBeLessThan(1e-15);
  });

  it('names what is wrong with its input', () => {
    const good = { sampleRate: RATE, f0: [100], mgc: [[-5, 1]], bap: [[-9, -9, -9]] };
    expect(() => synthesize({ ...good, f0: [100, 100] })).toThrow('F0 has 2 frames');
    expect(() => synthesize({ ...good, f0: [NaN] })).toThrow('NaN in frame 0');
    expect(() => synthesize({ ...good, mgc: [[NaN]] })).toThrow('frame 0');
    expect(() => synthesize({ ...good, bap: [[-9, NaN, -9]] })).toThrow('frame 0');
    expect(() => synthesize({ ...good, bap: [[-9]] })).toThrow('needs 3 values');
    expect(() => analyze([0, Infinity], RATE)).toThrow('Infinity at 1');
    expect(() => analyze([0], 100)).toThrow(InputError);
  });
});
