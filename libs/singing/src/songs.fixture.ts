import { monoLabels, type Melody } from './index.js';

export const FRAME = 50_000;

/** Quarter notes at 120 a minute, after one beat's rest. A null is another rest. */
export const tune = (...notes: ([number, string?] | null)[]): Melody => ({
  tempo: 120,
  notes: notes.flatMap((note, i) =>
    note ? { pitch: note[0], lyric: note[1], start: i + 1, length: 1 } : [],
  ),
});

export const phonemes = (labels) =>
  monoLabels(labels)
    .map(({ context }) => context)
    .join(' ');

export const centsFrom = (midi: number, hz: number) =>
  1200 * Math.log2(hz / 440) - 100 * (midi - 69);
