import { InputError } from '@rima/contracts';
import type { Bar, Sheet, Tempo } from '@rima/musicxml';
import { requireRange } from '../numbers.js';

/** In quarter notes: far above rounding error, far below any note. */
export const SAME_TIME = 1e-5;

export interface MelodyNote {
  /** In MIDI numbers: C4 is 60. It may have a fraction. */
  readonly pitch: number;
  /** In quarter notes, as is the length. */
  readonly start: number;
  readonly length: number;
  /** Kana or romaji. Without one, the note holds the vowel before it. */
  readonly lyric?: string;
  readonly breath?: boolean;
  readonly staccato?: boolean;
  /** The bar's printed number, for messages. */
  readonly bar?: string;
}

/** One line of notes in order. The gaps are rests. */
export interface Melody {
  readonly notes: readonly MelodyNote[];
  /** Quarter notes a minute, or its changes in order. */
  readonly tempo: number | readonly Tempo[];
  /** Without them: 4/4 in C major, ending half a second after the last note. */
  readonly bars?: readonly Omit<Bar, 'number'>[];
  /** Cents added to the sung pitch: straight between the points, and level beyond them. */
  readonly pitchCurve?: readonly { readonly at: number; readonly cents: number }[];
}

export const nameOfNote = ({ bar }: MelodyNote, index: number): string =>
  `note ${index + 1}${bar === undefined ? '' : ` (bar ${bar})`}`;

/** The index of the last item that starts at or before a position; 0 if none does. */
export function indexAt<Item>(
  items: readonly Item[],
  startOf: (item: Item) => number,
  at: number,
): number {
  let [low, high] = [0, items.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (startOf(items[middle]!) <= at + SAME_TIME) low = middle;
    else high = middle - 1;
  }
  return low;
}

export interface Clock {
  secondsAt(quarters: number): number;
  quartersAt(seconds: number): number;
  bpmAt(quarters: number): number;
}

export function clockOf(tempo: Melody['tempo']): Clock {
  const tempos = typeof tempo === 'number' ? [{ start: 0, bpm: tempo }] : tempo;
  if (tempos.length === 0) throw new InputError('The melody has no tempo.');
  const marks: (Tempo & { seconds: number })[] = [];
  for (const { start, bpm } of tempos) {
    const last = marks.at(-1);
    requireRange('The tempo', bpm, 1, 2000);
    requireRange("A tempo's start", start, last?.start ?? 0, Infinity);
    const seconds = last ? last.seconds + (60 * (start - last.start)) / last.bpm : 0;
    marks.push({ start: last ? start : 0, bpm, seconds });
  }
  const markAt = (quarters: number): (typeof marks)[number] =>
    marks[indexAt(marks, ({ start }) => start, quarters)]!;
  return {
    bpmAt: (quarters) => markAt(quarters).bpm,
    secondsAt(quarters) {
      const { start, bpm, seconds } = markAt(quarters);
      return seconds + (60 * (quarters - start)) / bpm;
    },
    quartersAt(time) {
      const { start, bpm, seconds } = marks[indexAt(marks, (mark) => mark.seconds, time)]!;
      return start + ((time - seconds) * bpm) / 60;
    },
  };
}

/** The part of that name or number (from 1); without one, the first with the most lyrics. */
export function choosePart<Part extends { name: string; notes: readonly MelodyNote[] }>(
  parts: readonly Part[],
  wanted?: string,
): Part {
  if (wanted === undefined) {
    const words = ({ notes }: Part): number =>
      notes.length === 0 ? -1 : notes.filter(({ lyric }) => lyric).length;
    if (parts.length === 0) throw new InputError('The score has no notes.');
    return parts.reduce((best, part) => (words(part) > words(best) ? part : best));
  }
  const part =
    (/^\d+$/.test(wanted) ? parts[Number(wanted) - 1] : undefined) ??
    parts.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (part) return part;
  const list = parts.map(({ name }, i) => `${i + 1} "${name}"`).join(', ');
  throw new InputError(`The score has no part "${wanted}". Its parts are ${list}.`);
}

export function sheetToMelody({ parts, tempos, bars }: Sheet, part?: string): Melody {
  return { notes: choosePart(parts, part).notes, tempo: tempos, bars };
}
