import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { melodyToSong, placeOnBeat, postprocessDuration } from '../index.js';
import { FRAME, phonemes, tune } from '../songs.fixture.js';

const frames = (labels) => labels.map(({ start, end }) => (end - start) / FRAME);

describe('timing', () => {
  it('puts consonants ahead of the beat', () => {
    const { labels } = melodyToSong(tune([60, 'sa'], [62, 'kwa']));
    const timed = placeOnBeat(labels, { mean: [1, 20, 1, 10, 8, 1, 1] });
    expect(phonemes(timed)).toBe('pau s a k w a pau');
    expect(frames(timed)).toEqual([80, 20, 82, 10, 8, 100, 100]);
  });

  it('keeps a frame for each phoneme, however short the notes', () => {
    const note = fc.record({
      length: fc.constantFrom(0.001, 0.02, 0.1, 1),
      lyric: fc.constantFrom('a', 'ka', 'きゃっきゃっくぁん', '.s t'),
    });
    fc.assert(
      fc.property(
        fc.array(note, { minLength: 1 }),
        fc.integer({ min: -20, max: 20 }),
        (some, lag) => {
          let now = 0;
          const notes = some.map((one) => ({
            ...one,
            pitch: 60,
            start: (now += one.length) - one.length,
          }));
          const { labels } = melodyToSong({ tempo: 120, notes });
          const durations = { mean: labels.map((_, i) => 1 + ((7 * i) % 30)) };
          const lags = [...notes, 'rest'].map((_, i) => (i % 2 ? lag : -lag) * FRAME);
          for (const timed of [
            placeOnBeat(labels, durations),
            postprocessDuration(labels, durations, lags),
          ]) {
            expect(phonemes(timed)).toBe(phonemes(labels));
            expect(Math.min(...frames(timed))).toBeGreaterThanOrEqual(1);
            expect(timed.slice(1).map(({ start }) => start)).toEqual(
              timed.slice(0, -1).map(({ end }) => end),
            );
          }
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  it('refuses durations and lags that do not fit the score', () => {
    const { labels } = melodyToSong(tune([60, 'sa']));
    expect(() => placeOnBeat(labels, { mean: [1] })).toThrow('4 phonemes need as many durations');
    expect(() => postprocessDuration(labels, { mean: [1, 1, 1, 1] }, [0])).toThrow('3 notes need');
  });
});
