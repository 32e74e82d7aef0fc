import { extname } from 'node:path';
import { InputError } from '@rima/contracts';
import { readMusicXml } from '@rima/musicxml';
import { readInput } from '../files.js';
import { parseLabels } from '../labels.js';
import { choosePart } from '../score/melody.js';
import { melodyToSong, type Song, type SongOptions } from '../score/song.js';

export interface ScoreOptions extends SongOptions {
  /** By name, or by number from 1. */
  readonly part?: string;
}

/** @throws InputError if one of the options, named as its flag, is given. */
export function refuse(given: Record<string, unknown>, input: string): void {
  const flag = Object.keys(given).find(
    (name) => given[name] !== undefined && given[name] !== false,
  );
  if (flag) throw new InputError(`--${flag} cannot be used with ${input}.`);
}

export function refuseScoreOptions(options: ScoreOptions, input: string): void {
  const { transpose, vowel, part, leadInSeconds } = options;
  refuse({ transpose, vowel, part, 'lead-in': leadInSeconds }, input);
}

/** A score of any kind that Rima reads, as the labels that a voice sings. */
export async function readSong(path: string, options: ScoreOptions): Promise<Song> {
  const bytes = await readInput(path, 'score');
  if (extname(path).toLowerCase() === '.lab') {
    refuseScoreOptions(options, 'labels');
    return { labels: parseLabels(bytes, path) };
  }
  const { parts, tempos, bars, warnings } = readMusicXml(bytes);
  const { name, notes } = choosePart(parts, options.part);
  const song = melodyToSong({ notes, tempo: tempos, bars }, options);
  const isChosen = parts.length > 1 && options.part === undefined;
  const chosen = isChosen
    ? [`Of ${parts.length} parts, "${name}" is sung. Choose with --part.`]
    : [];
  return { ...song, warnings: [...chosen, ...warnings, ...(song.warnings ?? [])] };
}
