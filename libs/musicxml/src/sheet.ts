// Every start and length counts quarter notes from the beginning, with repeats written out.

export interface SheetNote {
  readonly start: number;
  /** Tied notes are one. */
  readonly length: number;
  /** As it sounds, in MIDI numbers: C4 is 60. A quarter tone gives a fraction. */
  readonly pitch: number;
  /** Empty where the note has none, as in a melisma. */
  readonly lyric: string;
  /** The syllable's place in its word. */
  readonly syllabic: 'single' | 'begin' | 'middle' | 'end';
  /** A breath mark follows. */
  readonly breath: boolean;
  readonly staccato: boolean;
  /** The bar's number as printed. */
  readonly bar: string;
}

/** One voice of one part: notes in order that never overlap. The gaps are rests. */
export interface Part {
  readonly name: string;
  readonly notes: readonly SheetNote[];
}

export interface Tempo {
  readonly start: number;
  /** Quarter notes a minute. */
  readonly bpm: number;
}

export interface Bar {
  /** As printed. */
  readonly number: string;
  readonly start: number;
  /** An upbeat is shorter than its metre. */
  readonly length: number;
  readonly beats: number;
  readonly beatType: number;
  /** The key signature: sharps, or flats if negative. */
  readonly fifths: number;
  readonly minor: boolean;
}

export interface Sheet {
  readonly title: string;
  /** At least one, and each with a note. */
  readonly parts: readonly Part[];
  /** In order; the first starts at 0. */
  readonly tempos: readonly Tempo[];
  readonly bars: readonly Bar[];
  /** What was left out or assumed, in sentences for the user. */
  readonly warnings: readonly string[];
}
