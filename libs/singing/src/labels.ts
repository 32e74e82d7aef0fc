import { InputError } from '@rima/contracts';
import { plainLines, unicodeOf } from '@rima/tables/text';
import { roundHalfEven } from './numbers.js';

/** Label times count 100 ns. */
export const UNITS_PER_SECOND = 1e7;
export const MOST_SECONDS = 900;
export const NOTE_NAMES = ['C', 'Db', 'D', 'Eb', 'E', 'F', 'Gb', 'G', 'Ab', 'A', 'Bb', 'B'];

/** One phoneme. In score labels, all phonemes of a note share its times. */
export interface Label {
  readonly start: number;
  readonly end: number;
  /** An HTS full context, or in mono labels the phoneme alone. */
  readonly context: string;
  /** Where it was read from, such as "song.lab, line 3". */
  readonly place?: string;
}

export const isSilence = (phoneme: string): boolean => phoneme === 'pau' || phoneme === 'sil';
/** With the syllabic nasal, which carries a note as they do. */
export const isVowel = (phoneme: string): boolean => /^[aiueoAIUEON]$/.test(phoneme);

export const phonemeOf = ({ context }: Label): string =>
  /^[^-]*-([^+]*)\+/.exec(context)?.[1] ?? context;

export const placeOf = (labels: readonly Label[], index: number): string =>
  labels[index]?.place ?? `label ${index + 1}`;

/** "Db4" as 61; NaN for anything else. */
export function midiOf(name: string): number {
  const [, step = '', sign, octave] = /^([A-G])([b#]?)(\d)$/.exec(name) ?? [];
  const alter = sign === 'b' ? -1 : sign === '#' ? 1 : 0;
  return NOTE_NAMES.indexOf(step) + alter + 12 * (Number(octave) + 1);
}

/** The note's pitch in MIDI numbers; NaN in a rest. */
export const pitchOf = ({ context }: Label): number =>
  midiOf(/\/E:([^\]]*)\]/.exec(context)?.[1] ?? '');

export const monoLabels = (labels: readonly Label[]): Label[] =>
  labels.map((label) => ({ start: label.start, end: label.end, context: phonemeOf(label) }));

export const formatLabels = (labels: readonly Label[]): string =>
  labels.map(({ start, end, context }) => `${start} ${end} ${context}\n`).join('');

/** Reads an HTS label file, full or mono. Errors name it as `name`, with the line. */
export function parseLabels(file: Uint8Array | string, name: string): Label[] {
  const text = typeof file === 'string' ? file : new TextDecoder(unicodeOf(file)).decode(file);
  const labels = plainLines(text)
    .split('\n')
    .flatMap((raw, i): Label[] => {
      const line = raw.trim();
      if (!line || line.startsWith('#')) return [];
      const place = `${name}, line ${i + 1}`;
      const [, start, end, context] = /^(\d+)(?:\.0*)?\s+(\d+)(?:\.0*)?\s+(\S+)$/.exec(line) ?? [];
      if (context) return [{ start: Number(start), end: Number(end), context, place }];
      throw new InputError(
        `${place}: a label is a start, an end and a phoneme, with times as whole numbers of ` +
          `100 ns, but this is "${line.slice(0, 60)}".`,
      );
    });
  if (labels.length === 0) throw new InputError(`${name} holds no labels.`);
  return labels;
}

function requireOrder(labels: readonly Label[], mayShareTimes: boolean): void {
  if (labels.length === 0) throw new InputError('There are no labels.');
  labels.forEach(({ start, end }, i) => {
    const fail = (cause: string): never => {
      throw new InputError(`${placeOf(labels, i)}: ${cause}.`);
    };
    if (!(start >= 0 && end >= start)) fail(`it ends at ${end}, before its start at ${start}`);
    if (end > MOST_SECONDS * UNITS_PER_SECOND) fail(`it ends after ${MOST_SECONDS} s, the limit`);
    const before = labels[i - 1];
    if (!before || (mayShareTimes && start === before.start && end === before.end)) return;
    // Other programs cut times off at 100 ns, each by itself.
    if (Math.abs(start - before.end) > 1) {
      fail(`it starts at ${start}, but the label before it ends at ${before.end}`);
    }
  });
}

function requireContexts(labels: readonly Label[]): void {
  const mono = labels.findIndex(({ context }) => !context.includes('/E:'));
  if (mono < 0) return;
  throw new InputError(
    `${placeOf(labels, mono)}: it names no note. Full-context labels are needed here.`,
  );
}

/** Score labels, grouped by note. */
export function notesOf(labels: readonly Label[]): Label[][] {
  requireContexts(labels);
  requireOrder(labels, true);
  const notes: Label[][] = [];
  labels.forEach((label, i) => {
    if (label.start === labels[i - 1]?.start) notes.at(-1)!.push(label);
    else notes.push([label]);
  });
  return notes;
}

export const toFrames = (units: number, frameUnits: number): number =>
  roundHalfEven(units / frameUnits);

/** The frames of each timed label. The first label takes in whatever lies before it. */
export function frameCounts(timed: readonly Label[], frameUnits: number): number[] {
  requireContexts(timed);
  requireOrder(timed, false);
  const ends = timed.map(({ end }) => toFrames(end, frameUnits));
  if (ends.at(-1) === 0) {
    throw new InputError('The labels last less than a frame. Their times must count 100 ns.');
  }
  return ends.map((end, i) => Math.max(0, end - (ends[i - 1] ?? 0)));
}

/** Each label's value, once for each of its frames. */
export const perFrame = <Value>(values: readonly Value[], counts: readonly number[]): Value[] =>
  values.flatMap((value, i) => new Array<Value>(counts[i]!).fill(value));

/** The score's labels with the times of mono labels, line by line. */
export function withTiming(full: readonly Label[], timing: readonly Label[]): Label[] {
  full.forEach((label, i) => {
    const [wanted, given] = [phonemeOf(label), timing[i] && phonemeOf(timing[i])];
    if (given === wanted || (given && isSilence(given) && isSilence(wanted))) return;
    const at = `"${wanted}" at ${(label.start / UNITS_PER_SECOND).toFixed(2)} s`;
    throw new InputError(
      given === undefined
        ? `${placeOf(timing, i - 1)}: the timing ends here, but the score goes on with ${at}.`
        : `${placeOf(timing, i)}: the timing has "${given}" where the score has ${at}.`,
    );
  });
  if (timing.length > full.length) {
    throw new InputError(
      `${placeOf(timing, full.length)}: the timing goes on after the score ends.`,
    );
  }
  requireOrder(timing, false);
  return full.map(({ context }, i) => ({ ...timing[i]!, context }));
}

export function rebased(labels: readonly Label[], frameUnits: number): Label[] {
  const origin = toFrames(labels[0]!.start, frameUnits);
  const moved = (units: number): number => (toFrames(units, frameUnits) - origin) * frameUnits;
  return labels.map((label) => ({ ...label, start: moved(label.start), end: moved(label.end) }));
}
