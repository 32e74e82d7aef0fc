import { expect, it } from 'vitest';
import { melodyToSong } from '../index.js';
import { FRAME, tune } from '../songs.fixture.js';
import { align } from './align.js';

it('times a score by labels that drop, add and change phonemes', () => {
  const { labels } = melodyToSong(tune([60, 'ko'], [62, 'o'], [64, 'ha']));
  const starts = { sil: 0, k: 85, o: 97, cl: 270, w: 290, a: 302, pau: 395 };
  const sung = Object.entries(starts).map(([context, start], i, all) => ({
    context,
    start: start * FRAME,
    end: (all[i + 1]?.[1] ?? 500) * FRAME,
  }));
  const { timed, hasStart, hasLength } = align(labels, sung, FRAME);
  expect(timed.map(({ start }) => start / FRAME)).toEqual([
    0,
    85,
    97,
    expect.any(Number),
    290,
    302,
    395,
  ]);
  expect(hasStart.map(Number).join('')).toBe('1110011');
  expect(hasLength.map(Number).join('')).toBe('1100010');
});
