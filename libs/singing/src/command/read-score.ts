import { InputError } from '@rima/contracts';
import { readMusicXml } from '@rima/musicxml';
import { melodyOf, QUARTER, readScore, type Melody as Track, type ProjectData } from '@rima/score';
import { clamp } from '@rima/signal';
import { unicodeOf } from '@rima/tables/text';
import { isSilence, isVowel, phonemeOf } from '../labels.js';
import { choosePart, clockOf, type MelodyNote } from '../score/melody.js';
import { melodyToSong, type Song, type SongOptions } from '../score/song.js';

/** What Synthesizer V writes on a note that is not sung. */
const UNSUNG = ['br', 'sil'];
/** What it, and an import, write on a note that has no words. */
const NO_WORDS = 'la';
const MOST_GAIN_DB = 60;

export interface ScoreOptions extends SongOptions {
  /** By name, or by number from 1. */
  readonly part?: string;
}

const choiceOf = (count: number, name: string, { part }: ScoreOptions): string[] =>
  count > 1 && part === undefined
    ? [`Of ${count} parts, "${name}" is sung. Choose with --part.`]
    : [];

function sheetToSong(bytes: Uint8Array, options: ScoreOptions): Song {
  const { parts, tempos, bars, warnings } = readMusicXml(bytes);
  const { name, notes } = choosePart(parts, options.part);
  const song = melodyToSong({ notes, tempo: tempos, bars }, options);
  const chosen = choiceOf(parts.length, name, options);
  return { ...song, warnings: [...chosen, ...warnings, ...(song.warnings ?? [])] };
}

/** Null for a track with nothing to sing. */
function trackOf(project: ProjectData, index: number): Track | null {
  try {
    return melodyOf(project, index);
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

function projectToSong(project: ProjectData, options: ScoreOptions): Song {
  const tempo = project.time.tempo
    .map(({ position, bpm }) => ({ start: Math.max(0, position / QUARTER), bpm }))
    .sort((a, b) => a.start - b.start);
  const { quartersAt } = clockOf(tempo);
  const parts = project.tracks.map(({ name = '' }, index) => {
    const track = trackOf(project, index);
    const sung = (track?.notes ?? [])
      .filter(({ lyrics }) => !UNSUNG.includes(lyrics))
      .map(({ start, end, pitch, lyrics, phonemes }): MelodyNote => ({
        pitch,
        start: quartersAt(start),
        length: quartersAt(end) - quartersAt(start),
        lyric: phonemes ? `.${phonemes}` : lyrics,
      }));
    // A long accompaniment on "la" must not be chosen over a short part with words.
    const notes = sung.map((note) => (note.lyric === NO_WORDS ? { ...note, lyric: '' } : note));
    return { name, track, sung, notes };
  });
  const { name, track, sung } = choosePart(parts, options.part);
  if (!track) throw new InputError(`The part "${name}" has no notes to sing.`);
  const song = melodyToSong({ notes: sung, tempo }, options);
  const { leadInSeconds = 0 } = options;
  return {
    labels: song.labels,
    bend: (seconds) => song.bend!(seconds) + track.centsAt(seconds - leadInSeconds),
    gain: (seconds) =>
      clamp(track.loudnessAt(seconds - leadInSeconds), -MOST_GAIN_DB, MOST_GAIN_DB),
    warnings: [
      ...choiceOf(parts.filter((part) => part.track).length, name, options),
      ...(track.chordNotes ? [`The lower notes of the chords of "${name}" are left out.`] : []),
      ...(song.warnings ?? []),
    ],
  };
}

/** MusicXML, MIDI or an .svp project, told apart by content, as the labels that a voice sings. */
export function scoreToSong(bytes: Uint8Array, options: ScoreOptions): Song {
  const start = new TextDecoder(unicodeOf(bytes)).decode(bytes.subarray(0, 4096));
  // A project has no place for MusicXML's keys, breath marks and bar numbers.
  const song = /^\s*(<|PK)/.test(start)
    ? sheetToSong(bytes, options)
    : projectToSong(readScore(bytes).project, options);
  const first = phonemeOf(song.labels[0]!);
  if (isVowel(first) || isSilence(first)) return song;
  const late = `The first vowel is late, as there is no room for its "${first}". Add --lead-in 0.3.`;
  return { ...song, warnings: [...(song.warnings ?? []), late] };
}
