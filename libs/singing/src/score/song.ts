import { InputError } from '@rima/contracts';
import { readMusicXml } from '@rima/musicxml';
import { monoLabels, MOST_SECONDS, type Label } from '../labels.js';
import { requireRange } from '../numbers.js';
import { fullLabels, type Event } from './contexts.js';
import { hasKana, lastVowel, syllablesOf, type Syllable } from './lyrics.js';
import { clockOf, indexAt, nameOfNote, SAME_TIME, sheetToMelody } from './melody.js';
import type { Clock, Melody, MelodyNote } from './melody.js';

/** C1 to C7. */
const [LOWEST_PITCH, HIGHEST_PITCH] = [24, 96];
const MOST_NOTES = 10_000;
const MOST_LYRIC_LENGTH = 50;
const USUAL_VOWEL = 'a';
const COMMON_TIME = { start: 0, length: 4, beats: 4, beatType: 4, fifths: 0, minor: false };
/** A shorter gap is how MIDI files part their notes, not a rest. */
const LEAST_REST_SECONDS = 0.03;
const LAST_REST_SECONDS = 0.5;

export interface SongOptions {
  /** In semitones. */
  readonly transpose?: number;
  /** Sings every note on this vowel or syllable, whatever the lyrics. */
  readonly vowel?: string;
  /** Silence before the score, which gives a consonant on the first beat room. */
  readonly leadInSeconds?: number;
}

export interface Song {
  /** Full-context score labels. */
  readonly labels: readonly Label[];
  /** Cents to add at a time in seconds: what the labels' whole semitones cannot hold. */
  readonly bend?: (seconds: number) => number;
  /** Decibels to add at a time in seconds. */
  readonly gain?: (seconds: number) => number;
  readonly warnings?: readonly string[];
}

function requireNotes(notes: readonly MelodyNote[], transpose: number): void {
  if (notes.length === 0) throw new InputError('The melody has no notes.');
  requireRange('The number of notes', notes.length, 1, MOST_NOTES);
  notes.forEach((note, i) => {
    const name = nameOfNote(note, i);
    const moved = transpose ? ', once transposed,' : '';
    requireRange(
      `The MIDI pitch of ${name}${moved}`,
      note.pitch + transpose,
      LOWEST_PITCH,
      HIGHEST_PITCH,
    );
    requireRange(`The start of ${name}`, note.start, 0, 1e6);
    requireRange(`The length of ${name}`, note.length, 0.001, 1e6);
    requireRange(`The lyric's length in ${name}`, note.lyric?.length ?? 0, 0, MOST_LYRIC_LENGTH);
    const before = notes[i - 1];
    if (before && note.start < before.start + before.length - SAME_TIME) {
      throw new InputError(
        `A voice sings one note at a time, but ${name} starts before the last ends.`,
      );
    }
  });
}

function pronounce(
  notes: readonly MelodyNote[],
  vowel: string | undefined,
  warn: (warning: string) => void,
): Syllable[][] {
  const onVowel = (syllable: string): Syllable[][] => {
    const sound = /\p{L}/u.test(syllable) && syllablesOf(syllable, USUAL_VOWEL);
    if (sound) return notes.map(() => sound);
    throw new InputError(
      `The vowel must be a, i, u, e, o, n (a hum) or a syllable such as ma, got "${syllable}".`,
    );
  };
  if (vowel !== undefined) return onVowel(vowel);
  const lyrics = notes.map(({ lyric = '' }) => lyric.trim());
  if (lyrics.every((lyric) => !lyric)) {
    warn(`The score has no lyrics, so it is sung on "${USUAL_VOWEL}".`);
    return onVowel(USUAL_VOWEL);
  }
  const unread = lyrics.flatMap((lyric, i) => (syllablesOf(lyric, USUAL_VOWEL) ? [] : [i]));
  if (unread.length > 0) {
    const [first] = unread as [number];
    const cause = `"${lyrics[first]}" in ${nameOfNote(notes[first]!, first)} is neither kana nor romaji`;
    // In another language, the words that happen to spell romaji would be mispronounced.
    if (!lyrics.some(hasKana)) {
      warn(`${cause}, so the whole score is sung on "${USUAL_VOWEL}".`);
      return onVowel(USUAL_VOWEL);
    }
    const others = unread.length > 1 ? `, as are ${unread.length - 1} more` : '';
    warn(`${cause}, so it is sung on "${USUAL_VOWEL}"${others}.`);
  }
  let held = USUAL_VOWEL;
  return lyrics.map((lyric) => {
    const syllables = syllablesOf(lyric, held) ?? syllablesOf(USUAL_VOWEL, held)!;
    held = lastVowel(syllables) ?? held;
    return syllables;
  });
}

/** A song ends in a rest, in which the voice dies away: as in Sinsy, a bar's, if none is written. */
function endOf({ notes, bars }: Melody, clock: Clock): number {
  const [note, bar] = [notes.at(-1)!, bars?.at(-1)];
  const sung = note.start + note.length;
  if (!bar) return sung + (LAST_REST_SECONDS * clock.bpmAt(sung)) / 60;
  const written = bar.start + bar.length;
  return written > sung + SAME_TIME ? written : sung + (4 * bar.beats) / bar.beatType;
}

function bendOf(melody: Melody, transpose: number, clock: Clock): NonNullable<Song['bend']> {
  const steps = melody.notes.map(({ start, pitch }) => ({
    seconds: clock.secondsAt(start),
    cents: 100 * (pitch + transpose - Math.round(pitch + transpose)),
  }));
  const points = (melody.pitchCurve ?? []).map(({ at, cents }, i, curve) => {
    requireRange(
      `The place of point ${i + 1} of the pitch curve`,
      at,
      curve[i - 1]?.at ?? -1e6,
      1e6,
    );
    requireRange(`The cents of point ${i + 1} of the pitch curve`, cents, -4800, 4800);
    return { seconds: clock.secondsAt(at), cents };
  });
  return (seconds) => {
    const step = steps[indexAt(steps, (one) => one.seconds, seconds)]!.cents;
    const index = indexAt(points, (one) => one.seconds, seconds);
    const [from, to] = [points[index], points[index + 1]];
    if (!from || !to || seconds <= from.seconds) return step + (from?.cents ?? 0);
    const share = (seconds - from.seconds) / (to.seconds - from.seconds);
    return step + from.cents + share * (to.cents - from.cents);
  };
}

/** Turns plain notes into the labels that a voice sings. */
export function melodyToSong(melody: Melody, options: SongOptions = {}): Song {
  const { transpose = 0, vowel, leadInSeconds = 0 } = options;
  requireRange('The transposition', transpose, -48, 48);
  requireRange('The lead-in', leadInSeconds, 0, 60);
  const { notes } = melody;
  requireNotes(notes, transpose);
  for (const { beats, beatType } of melody.bars ?? []) {
    for (const count of [beats, beatType]) requireRange('Each number of a metre', count, 1, 1024);
  }
  const written = clockOf(melody.tempo);
  const clock = { ...written, secondsAt: (at: number) => written.secondsAt(at) + leadInSeconds };
  const end = endOf(melody, clock);
  if (clock.secondsAt(end) > MOST_SECONDS) {
    throw new InputError(
      `The score lasts ${Math.ceil(clock.secondsAt(end))} s, and the limit is ${MOST_SECONDS}.`,
    );
  }

  const warnings: string[] = [];
  const words = pronounce(notes, vowel, (warning) => warnings.push(warning));
  const events: Event[] = [];
  let now = (-leadInSeconds * clock.bpmAt(0)) / 60;
  const restUntil = (until: number): void => {
    if (until - now < SAME_TIME) return;
    const syllables = [{ phonemes: ['pau'], isLong: false }];
    events.push({ start: now, end: until, pitch: null, syllables, staccato: false });
  };
  notes.forEach(({ start, length, pitch, breath, staccato = false }, i) => {
    restUntil(start);
    const next = notes[i + 1]?.start ?? end;
    const isJoined = clock.secondsAt(next) - clock.secondsAt(start + length) < LEAST_REST_SECONDS;
    now = isJoined ? next : start + length;
    const syllables = [...words[i]!];
    if (breath && isJoined) {
      const last = syllables.pop()!;
      syllables.push({ ...last, phonemes: [...last.phonemes, 'br'] });
    }
    events.push({ start, end: now, pitch: Math.round(pitch + transpose), syllables, staccato });
  });
  restUntil(end);

  const bars = melody.bars?.length ? [...melody.bars] : [COMMON_TIME];
  for (let bar = bars.at(-1)!; bar.start + bar.length < end - SAME_TIME; bars.push(bar)) {
    bar = { ...bar, start: bar.start + bar.length, length: (4 * bar.beats) / bar.beatType };
  }
  return {
    labels: fullLabels(events, bars, clock, Math.round(transpose)),
    bend: bendOf(melody, transpose, clock),
    warnings,
  };
}

/** The score labels of a MusicXML file, full and mono. */
export function musicXmlToLabels(bytes: Uint8Array): { full: readonly Label[]; mono: Label[] } {
  const { labels } = melodyToSong(sheetToMelody(readMusicXml(bytes)));
  return { full: labels, mono: monoLabels(labels) };
}
