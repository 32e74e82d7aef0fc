import { extname } from 'node:path';
import { InputError } from '@rima/contracts';
import { readInput } from '../files.js';
import { parseLabels } from '../labels.js';
import type { Song } from '../score/song.js';
import { scoreToSong, type ScoreOptions } from './read-score.js';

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
  return scoreToSong(bytes, options);
}
