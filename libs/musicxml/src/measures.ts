import { InputError } from '@rima/contracts';
import type { Bar, SheetNote, Tempo } from './sheet.js';
import { all, find, type Element } from './xml.js';

const STEPS: Partial<Record<string, number>> = { C: 0, D: 2, E: 4, F: 5, G: 7, A: 9, B: 11 };
/** The first is 16 quarter notes long, and each is half the one before. */
const NOTE_VALUES = ['long', 'breve', 'whole', 'half', 'quarter', 'eighth', '16th', '32nd'];
const SYLLABICS = ['single', 'begin', 'middle', 'end'] as const;

type Syllable = Pick<SheetNote, 'lyric' | 'syllabic'>;

export interface WrittenNote extends Omit<SheetNote, keyof Syllable> {
  readonly voice: string;
  readonly verses: ReadonlyMap<number, Syllable>;
  readonly startsTie: boolean;
  readonly stopsTie: boolean;
}

/** One part's bar as written. Starts count from its beginning. */
export interface Measure extends Omit<Bar, 'start'> {
  readonly notes: readonly WrittenNote[];
  readonly tempos: readonly Tempo[];
  readonly element: Element;
}

/** What holds from bar to bar until it is changed. */
interface Standing {
  divisions: number;
  beats: number;
  beatType: number;
  fifths: number;
  minor: boolean;
  transposition: number;
}

function numberIn(text: string | undefined, what: string, least: number, most: number): number {
  if (!text) throw new InputError(`the ${what} is missing`);
  const value = Number(text);
  if (value >= least && value <= most) return value;
  throw new InputError(
    `the ${what} is "${text.slice(0, 20)}", and must be a number from ${least} to ${most}`,
  );
}

function takeAttributes(element: Element, standing: Standing): void {
  const [divisions, key, time, transpose] = ['divisions', 'key', 'time', 'transpose'].map((name) =>
    find(element, name),
  );
  if (divisions) standing.divisions = numberIn(divisions.text, 'number of divisions', 0.001, 1e9);
  if (find(key, 'fifths')) {
    standing.fifths = numberIn(find(key, 'fifths')?.text, 'key signature', -14, 14);
    standing.minor = find(key, 'mode')?.text === 'minor';
  }
  if (find(time, 'beats')) {
    standing.beats = find(time, 'beats')!
      .text.split('+')
      .reduce((total, beats) => total + numberIn(beats, 'number of beats', 1, 256), 0);
    standing.beatType = numberIn(find(time, 'beat-type')?.text, 'beat type', 1, 256);
  }
  if (transpose) {
    standing.transposition =
      numberIn(find(transpose, 'chromatic')?.text ?? '0', 'transposition', -48, 48) +
      12 * numberIn(find(transpose, 'octave-change')?.text ?? '0', 'octave change', -4, 4);
  }
}

function tempoOf(element: Element): number | undefined {
  const played = (element.name === 'sound' ? element : find(element, 'sound'))?.attributes.tempo;
  if (played && Number(played) !== 0) return numberIn(played, 'tempo', 1, 2000);
  const metronome = find(element, 'direction-type', 'metronome');
  const value = NOTE_VALUES.indexOf(find(metronome, 'beat-unit')?.text ?? '');
  const count = /\d+([.,]\d+)?/.exec(find(metronome, 'per-minute')?.text ?? '')?.[0];
  if (value < 0 || !count) return undefined;
  const quarters = (16 / 2 ** value) * (2 - 2 ** -all(metronome, 'beat-unit-dot').length);
  return quarters * numberIn(count.replace(',', '.'), 'tempo', 1, 2000);
}

function pitchOf(pitch: Element, transposition: number): number {
  const name = find(pitch, 'step')?.text ?? '';
  const step = STEPS[name.toUpperCase()];
  if (step === undefined)
    throw new InputError(`a note is named "${name.slice(0, 20)}", not A to G`);
  const octave = numberIn(find(pitch, 'octave')?.text, "note's octave", 0, 9);
  const alter = numberIn(find(pitch, 'alter')?.text || '0', "note's alteration", -3, 3);
  return 12 * (octave + 1) + step + alter + transposition;
}

function versesOf(note: Element): Map<number, Syllable> {
  const verses = new Map<number, Syllable>();
  all(note, 'lyric').forEach((element, i) => {
    const lyric = all(element, 'text')
      .map(({ text }) => text)
      .join(find(element, 'elision') ? ' ' : '')
      .normalize('NFC');
    const verse = Number(/\d+$/.exec(element.attributes.number ?? '')?.[0] ?? i + 1);
    const syllabic = SYLLABICS.find((kind) => kind === find(element, 'syllabic')?.text);
    if (lyric) verses.set(verse, { lyric, syllabic: syllabic ?? 'single' });
  });
  return verses;
}

function readMeasure(
  element: Element,
  number: string,
  standing: Standing,
  leaveOut: (what: string, bar: string) => void,
): Measure {
  const notes: WrittenNote[] = [];
  const tempos: Tempo[] = [];
  let [now, lastStart, length] = [0, 0, 0];
  const durationOf = (child: Element): number =>
    numberIn(find(child, 'duration')?.text, `${child.name}'s duration`, 0, 1e12) /
    standing.divisions;

  for (const child of element.children) {
    if (child.name === 'attributes') takeAttributes(child, standing);
    else if (child.name === 'backup') now = Math.max(0, now - durationOf(child));
    else if (child.name === 'forward') now += durationOf(child);
    else if (child.name === 'direction' || child.name === 'sound') {
      const bpm = tempoOf(child);
      if (bpm) tempos.push({ start: now, bpm });
    } else if (child.name === 'note' && find(child, 'grace')) leaveOut('Grace notes', number);
    else if (child.name === 'note') {
      const duration = durationOf(child);
      if (!find(child, 'chord')) [lastStart, now] = [now, now + duration];
      const pitch = find(child, 'pitch');
      if (find(child, 'unpitched')) leaveOut('Notes without pitch', number);
      else if (!pitch && !find(child, 'rest')) throw new InputError('a note has no pitch');
      const ties = [...all(child, 'tie'), ...all(find(child, 'notations'), 'tied')];
      const has = (mark: string): boolean => !!find(child, 'notations', 'articulations', mark);
      if (pitch && duration > 0 && !find(child, 'cue')) {
        notes.push({
          start: lastStart,
          length: duration,
          pitch: pitchOf(pitch, standing.transposition),
          voice: find(child, 'voice')?.text || (find(child, 'chord') && notes.at(-1)?.voice) || '1',
          verses: versesOf(child),
          startsTie: ties.some(({ attributes }) => attributes.type === 'start'),
          stopsTie: ties.some(({ attributes }) => attributes.type === 'stop'),
          breath: has('breath-mark'),
          staccato: has('staccato'),
          bar: number,
        });
      }
    }
    length = Math.max(length, now);
  }
  const { beats, beatType, fifths, minor } = standing;
  return { number, length, beats, beatType, fifths, minor, notes, tempos, element };
}

export function readMeasures(
  elements: readonly Element[],
  part: string,
  leaveOut: (what: string, bar: string) => void,
): Measure[] {
  const standing = {
    divisions: 1,
    beats: 4,
    beatType: 4,
    fifths: 0,
    minor: false,
    transposition: 0,
  };
  return elements.map((element, i) => {
    const number = element.attributes.number ?? String(i + 1);
    try {
      return readMeasure(element, number, standing, leaveOut);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`In bar ${number} of "${part}", ${error.message}.`);
    }
  });
}
