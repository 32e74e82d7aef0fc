import { InputError } from '@rima/contracts';
import { readMeasures, type Measure, type WrittenNote } from './measures.js';
import { playingOrder, type Visit } from './repeats.js';
import type { Bar, Part, Sheet, SheetNote, Tempo } from './sheet.js';
import { all, find, openXml, type Element } from './xml.js';

const USUAL_BPM = 120;
const MOST_NOTES = 200_000;
/** In quarter notes: far above rounding error, far below any note. */
const SAME_TIME = 1e-6;

/** In quarter notes: more than the rounding of tuplets adds to a bar. */
const OVERFULL = 0.05;

type PlayedBar = Bar & Visit;
type PlayedNote = WrittenNote & SheetNote;

/** Each part's id with its bars, whichever way the file nests them. */
function partsOf(root: Element): Map<string, Element[]> {
  if (root.name === 'score-partwise') {
    return new Map(
      all(root, 'part').map((part, i) => [part.attributes.id ?? `${i}`, all(part, 'measure')]),
    );
  }
  if (root.name !== 'score-timewise') {
    throw new InputError(`The score is not MusicXML: it begins with <${root.name}>.`);
  }
  const parts = new Map<string, Element[]>();
  for (const measure of all(root, 'measure')) {
    for (const part of all(measure, 'part')) {
      const id = part.attributes.id ?? '';
      if (!parts.has(id)) parts.set(id, []);
      parts.get(id)!.push({ ...measure, children: part.children });
    }
  }
  return parts;
}

function barsOf(parts: readonly (readonly Measure[])[]): PlayedBar[] {
  const longest = parts.reduce((most, part) => (part.length > most.length ? part : most), []);
  let end = 0;
  return playingOrder(longest.map(({ element }) => element)).map((visit) => {
    const { number, beats, beatType, fifths, minor } = longest[visit.index]!;
    const filled = Math.max(...parts.map((part) => part[visit.index]?.length ?? 0));
    const [start, length] = [end, filled || (4 * beats) / beatType];
    end += length;
    return { ...visit, number, start, length, beats, beatType, fifths, minor };
  });
}

function temposOf(parts: readonly (readonly Measure[])[], bars: readonly PlayedBar[]): Tempo[] {
  const tempos: Tempo[] = [];
  /** The tempo in force at the start of each written bar, to which a repeat returns. */
  const entered = new Map<number, number | undefined>();
  for (const { index, start } of bars) {
    if (!entered.has(index)) entered.set(index, tempos.at(-1)?.bpm);
    const resumed = entered.get(index);
    const marks = parts.flatMap((part) => part[index]?.tempos ?? []);
    if (resumed) marks.unshift({ start: 0, bpm: resumed });
    for (const mark of marks.sort((a, b) => a.start - b.start)) {
      const at = start + mark.start;
      if (tempos.length > 0 && at - tempos.at(-1)!.start < SAME_TIME) tempos.pop();
      if (tempos.at(-1)?.bpm !== mark.bpm) tempos.push({ start: at, bpm: mark.bpm });
    }
  }
  return tempos;
}

/** The top note of each chord, with ties joined. */
function lineOf(played: PlayedNote[], onChord: (bar: string) => void): SheetNote[] {
  const tops: PlayedNote[] = [];
  for (const note of played.sort((a, b) => a.start - b.start)) {
    const last = tops.at(-1);
    if (last && note.start - last.start < SAME_TIME) {
      const { lyric, syllabic } = last.lyric ? last : note;
      tops[tops.length - 1] = { ...(note.pitch > last.pitch ? note : last), lyric, syllabic };
      onChord(note.bar);
    } else tops.push(note);
  }
  const notes: SheetNote[] = [];
  tops.forEach(({ start, pitch, lyric, syllabic, breath, staccato, bar, ...note }, i) => {
    const room = (tops[i + 1]?.start ?? Infinity) - start;
    const length = room < note.length + SAME_TIME ? room : note.length;
    const last = notes.at(-1);
    const isTied = (note.stopsTie || tops[i - 1]?.startsTie) && last?.pitch === pitch;
    // In a later verse a tied note may take a syllable of its own.
    if (isTied && last && !lyric && start - last.start - last.length < SAME_TIME) {
      notes[notes.length - 1] = { ...last, length: start + length - last.start, breath };
    } else notes.push({ start, length, pitch, lyric, syllabic, breath, staccato, bar });
  });
  return notes;
}

function voicesOf(measures: readonly Measure[], bars: readonly PlayedBar[]): PlayedNote[][] {
  const voices = new Map<string, PlayedNote[]>();
  for (const { index, start, verse } of bars) {
    const notes = measures[index]?.notes ?? [];
    const written = new Set(notes.flatMap(({ verses }) => [...verses.keys()]));
    const sung = written.has(verse) ? verse : Math.min(...written);
    for (const note of notes) {
      const { lyric = '', syllabic = 'single' } = note.verses.get(sung) ?? {};
      if (!voices.has(note.voice)) voices.set(note.voice, []);
      voices.get(note.voice)!.push({ ...note, start: start + note.start, lyric, syllabic });
    }
  }
  return [...voices].sort(([a], [b]) => Number(a) - Number(b)).map(([, notes]) => notes);
}

/**
 * Reads MusicXML, plain or compressed (.mxl), as it would be sung: ties joined, repeats written
 * out with their verses, and each voice of each part as a line of its own.
 *
 * @throws InputError for anything else, or a score without notes; it names the bar at fault.
 */
export function readMusicXml(bytes: Uint8Array): Sheet {
  const root = openXml(bytes);
  const leftOut = new Map<string, string>();
  const listed = all(find(root, 'part-list'), 'score-part');
  const written = [...partsOf(root)].map(([id, elements], i) => {
    const entry = listed.find(({ attributes }) => attributes.id === id);
    const name = find(entry, 'part-name')?.text || `Part ${i + 1}`;
    const leaveOut = (what: string, bar: string): void => {
      const key = `${what} of "${name}" are left out`;
      if (!leftOut.has(key)) leftOut.set(key, `${key}, first in bar ${bar}.`);
    };
    return { name, leaveOut, measures: readMeasures(elements, name, leaveOut) };
  });
  const measures = written.map((part) => part.measures);
  const bars = barsOf(measures);
  const count = bars.reduce(
    (total, { index }) => measures.reduce((n, part) => n + (part[index]?.notes.length ?? 0), total),
    0,
  );
  if (count === 0) throw new InputError('The score has no notes.');
  if (count > MOST_NOTES) {
    throw new InputError(`With its repeats the score has over ${MOST_NOTES} notes, the limit.`);
  }
  const parts = written.flatMap(({ name, leaveOut, measures }): Part[] =>
    voicesOf(measures, bars).map((notes, i) => ({
      name: i === 0 ? name : `${name}, voice ${i + 1}`,
      notes: lineOf(notes, (bar) => leaveOut('The lower notes of the chords', bar)),
    })),
  );

  const warnings = [...leftOut.values()];
  const overfull = bars.find(
    ({ length, beats, beatType }) => length > (4 * beats) / beatType + OVERFULL,
  );
  if (overfull) {
    warnings.push(`Bar ${overfull.number} is longer than its metre, and is taken as written.`);
  }
  const [first, ...later] = temposOf(measures, bars);
  const firstNote = Math.min(...parts.map(({ notes }) => notes[0]!.start));
  const isStated = first !== undefined && first.start <= firstNote + SAME_TIME;
  if (!isStated) warnings.push(`The score begins without a tempo; ${USUAL_BPM} a minute is taken.`);
  return {
    title: (find(root, 'work', 'work-title') ?? find(root, 'movement-title'))?.text ?? '',
    parts,
    tempos: [
      { start: 0, bpm: isStated ? first.bpm : USUAL_BPM },
      ...(first && !isStated ? [first] : []),
      ...later,
    ],
    bars: bars.map(({ number, start, length, beats, beatType, fifths, minor }) => {
      return { number, start, length, beats, beatType, fifths, minor };
    }),
    warnings,
  };
}
