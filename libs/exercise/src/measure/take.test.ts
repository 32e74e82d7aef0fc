import { exerciseResultSchema } from '@rima/contracts';
import { describe, expect, it } from 'vitest';
import { exerciseOf, singer, vibrato, type Tone } from '../singer.fixture.js';
import { measureTake } from './take.js';
import { vibratoOf } from './vibrato.js';

const COUNT_IN = 1;

function measure(exercise, sound: Float32Array, more = {}) {
  const result = measureTake(sound, 16_000, {
    version: 1,
    exercise,
    startSeconds: COUNT_IN,
    ...more,
  });
  // NaN would not come through JSON.
  return exerciseResultSchema.parse(JSON.parse(JSON.stringify(result)));
}

/** Sings the notes, each changed by `how`, or left out where that is null. */
function sung(exercise, how: (Partial<Tone> | null)[], { late = 0, stretch = 1 } = {}) {
  const at = (seconds: number) => COUNT_IN + late + stretch * seconds;
  const tones = exercise.notes.flatMap(({ start, end, pitch }, i) =>
    how[i] === null ? [] : { start: at(start), end: at(end), pitch, ...how[i] },
  );
  return singer(tones, at(exercise.notes.at(-1).end) + 0.3);
}

const within = (value: number, most: number) => ({
  asymmetricMatch: (found) => typeof found === 'number' && Math.abs(found - value) <= most,
  toAsymmetricMatcher: () => `${value} ± ${most}`,
  $$typeof: Symbol.for('jest.asymmetricMatcher'),
});
const errors = ({ notes }) => notes.map(({ error }) => error.value ?? error.reason);
const codes = ({ quality }) => quality.findings.map(({ code }) => code);
const off = (cents: number) => ({ cents: () => cents });

const SCALE = exerciseOf(
  ...[57, 59, 61, 62, 64].map((pitch, i) => [0.6 * i, 0.6 * i + 0.6, pitch]),
);

describe('the error of a note', () => {
  const CENTS = [0, 30, -45, 110, -12];

  it.each([
    ['on time', {}],
    ['late and slow', { late: 0.7, stretch: 1.15 }],
    ['early and fast', { late: -0.3, stretch: 0.88 }],
  ])('is right to a cent when sung %s', (_, timing) => {
    const result = measure(SCALE, sung(SCALE, CENTS.map(off), timing));
    expect(errors(result)).toEqual(CENTS.map((cents) => within(cents, 1)));
    expect(result.parameters).toMatchObject({
      'exercise.pitchError': { value: within(39.4, 1), n: 5 },
      'exercise.pitchBias': { value: within(16.6, 1) },
      'exercise.vibratoRate': { value: null },
    });
    expect(result.quality).toEqual({ status: 'good', findings: [] });
  });

  it.each([0, 2, 4])('has a reason and no number where note %i is left out', (missing) => {
    const result = measure(
      SCALE,
      sung(
        SCALE,
        CENTS.map((cents, i) => (i === missing ? null : off(cents))),
      ),
    );
    expect(errors(result)).toEqual(
      CENTS.map((cents, i) => (i === missing ? 'Not sung.' : within(cents, 1))),
    );
  });

  it("keeps a wrong note's error, even on its neighbour's pitch", () => {
    expect(errors(measure(SCALE, sung(SCALE, [{}, {}, off(-200)])))).toEqual(
      [0, 0, -200, 0, 0].map((cents) => within(cents, 1)),
    );
  });

  it('is taken from the octave that was sung, and says so', () => {
    const result = measure(
      SCALE,
      sung(
        SCALE,
        CENTS.map((cents) => off(cents - 1200)),
      ),
    );
    expect(errors(result)).toEqual(CENTS.map((cents) => within(cents, 1)));
    expect(codes(result)).toEqual(['other-octave']);
  });

  it('shows another key in full, and asks for a look', () => {
    const result = measure(
      SCALE,
      sung(
        SCALE,
        CENTS.map(() => off(-400)),
      ),
    );
    expect(errors(result)).toEqual(CENTS.map(() => within(-400, 1)));
    expect(result.quality.status).toBe('review');
  });

  it('finds the singing in a file with no count-in', () => {
    const result = measure(SCALE, sung(SCALE, CENTS.map(off), { late: 3 }), {
      startSeconds: undefined,
    });
    expect(errors(result)).toEqual(CENTS.map((cents) => within(cents, 1)));
  });

  it('has no number for a break, a glide or a note after the end', () => {
    const exercise = exerciseOf([0, 1, 57], [1, 2, 57], [2, 3, 64], [3, 4, 64]);
    Object.assign(exercise.notes[1]!, { bend: Array.from({ length: 100 }, (_, i) => 7 * i) });
    const sound = sung(exercise, [
      { cents: (t) => (t > 0.55 ? -1200 : 0) },
      { cents: (t) => 700 * t },
    ]);
    expect(errors(measure(exercise, sound.subarray(0, 16_000 * 4.1)))).toEqual([
      'The pitch breaks or slides.',
      'A glide has no single pitch.',
      within(0, 1),
      'The take ends before this note does.',
    ]);
  });

  it.each([
    ['silence', new Float32Array(70_000)],
    ['noise', singer([], 4.5, 16_000, -30)],
    ['mains hum', singer([{ start: 0.1, end: 9, pitch: 43.35, db: -45 }], 4.5).fill(0, 0, 1600)],
  ])('has no number at all for %s', (_, sound) => {
    const { parameters, quality } = measure(SCALE, sound);
    expect(Object.values(parameters).map(({ value }) => value)).toEqual(Array(9).fill(null));
    expect(quality.status).toBe('unusable');
  });
});

describe('vibrato', () => {
  it.each([
    [40, 5, 50],
    [45, 7.5, 100],
    [57, 4, 20],
    [69, 6.3, 150],
    [84, 5.5, 70],
  ])('on pitch %i, at %f Hz and ± %i cents', (pitch, hz, extent) => {
    const exercise = exerciseOf([0, 2, pitch]);
    const [note] = measure(
      exercise,
      sung(exercise, [{ cents: (t) => 15 + vibrato(hz, extent)(t) }]),
    ).notes;
    expect(note).toMatchObject({
      error: { value: within(15, 2) },
      vibratoRate: { value: within(hz, 0.02) },
      vibratoExtent: { value: within(extent, 0.01 * extent) },
    });
  });

  it('is the same under noise that is 15 dB below the voice', () => {
    const tone = { start: 1, end: 3, pitch: 57, cents: (t) => 15 + vibrato(5.5, 60)(t) };
    expect(
      measure(exerciseOf([0, 2, 57]), singer([tone], 3.3, 16_000, -35)).notes[0],
    ).toMatchObject({
      error: { value: within(15, 2) },
      vibratoRate: { value: within(5.5, 0.05) },
      vibratoExtent: { value: within(60, 2) },
    });
  });

  it('is found where it starts late on a note that sags', () => {
    const exercise = exerciseOf([0, 3, 60]);
    const cents = (t) => -20 * t + (t > 1 ? vibrato(6, 40)(t) : 0);
    expect(measure(exercise, sung(exercise, [{ cents }])).notes[0]).toMatchObject({
      vibratoRate: { value: within(6, 0.05) },
      vibratoExtent: { value: within(40, 1.5) },
    });
  });

  it('has a reason and no number on a straight, a slowly waving or a short note', () => {
    const exercise = exerciseOf([0, 1.5, 60], [1.5, 4, 62], [4, 4.6, 64]);
    const { notes } = measure(
      exercise,
      sung(exercise, [{}, { cents: vibrato(2, 40) }, { cents: vibrato(6, 80) }]),
    );
    expect(notes.map(({ vibratoExtent }) => vibratoExtent)).toEqual(
      ['No regular vibrato.', 'No regular vibrato.', 'Too short for vibrato.'].map((reason) => ({
        value: null,
        reason,
      })),
    );
    expect(notes[2]!.error.value).toEqual(within(0, 5));
  });

  it('is found in under 2 % of notes that only wander', () => {
    let seed = 1;
    const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
    const found = Array.from({ length: 500 }, () => {
      let cents = 0;
      // About 20 cents of spread, which forgets itself in 0.1 s.
      return vibratoOf(
        new Float64Array(400).map(() => 60 + (cents = 0.95 * cents + 22 * random()) / 100),
      );
    });
    expect(found.filter(Boolean).length).toBeLessThan(10);
  });
});

describe('the voice range profile', () => {
  const exercise = exerciseOf([0, 1, 48], [1.3, 2.3, 48], [2.6, 3.6, 72], [3.6, 4.6, 74]);
  const sound = sung(exercise, [
    { db: -60 },
    { db: -25 },
    { db: -12, cents: vibrato(6, 80) },
    { db: -12 },
  ]);

  it('holds the softest and the loudest level of each semitone, and says that they are uncalibrated', () => {
    const { profile, levelUnit, parameters } = measure(exercise, sound);
    const cell = (pitch, softest, loudest) => ({
      pitch,
      softest: within(softest, 0.2),
      loudest: within(loudest, 0.2),
    });
    expect(profile).toEqual([cell(48, -60, -25), cell(72, -12, -12), cell(74, -12, -12)]);
    expect(levelUnit).toBe('dB FS');
    expect(parameters).toMatchObject({
      'exercise.lowest': { value: within(130.81, 0.1) },
      'exercise.highest': { value: within(587.33, 0.4) },
      'exercise.dynamicRange': { value: within(48, 0.3) },
      'exercise.loudest': { value: null, reason: 'The microphone was not calibrated.' },
    });
  });

  it('is in dB SPL after a calibration, but has no loudest level where it clips', () => {
    const { parameters, levelUnit, quality } = measure(
      exercise,
      sound.map((sample) => Math.max(-1, Math.min(1, 4 * sample))),
      { fullScaleDb: 100 },
    );
    expect([levelUnit, quality.status]).toEqual(['dB SPL', 'review']);
    expect(parameters).toMatchObject({
      'exercise.softest': { value: within(52.04, 0.2) },
      'exercise.loudest': { value: null, reason: 'The sound is clipped.' },
    });
  });
});
