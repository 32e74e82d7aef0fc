import { sum } from '@rima/signal';
import {
  isSilence,
  isVowel,
  notesOf,
  phonemeOf,
  toFrames,
  UNITS_PER_SECOND,
  type Label,
} from '../labels.js';
import { fromBoundaries, requireDurations, USUAL_FRAME, type Durations } from './fit.js';

/** Of the time from one beat to the next note's, what consonants may take. */
const MOST_CONSONANT_SHARE = 0.6;
const MOST_CONSONANT_SECONDS = 0.2;

/**
 * Stage 3 for a model to sing along with: each note's first vowel starts on its beat, with its
 * consonants ahead of it. Vowels and rests take what the consonants leave. Only where a note has
 * fewer frames than phonemes, or no room before it, is a vowel late.
 */
export function placeOnBeat(
  labels: readonly Label[],
  durations: Durations,
  frameUnits = USUAL_FRAME,
): Label[] {
  const notes = notesOf(labels);
  requireDurations(labels, durations);
  const isHeld = labels.map(phonemeOf).map((phoneme) => isVowel(phoneme) || isSilence(phoneme));
  const longest = (MOST_CONSONANT_SECONDS * UNITS_PER_SECOND) / frameUnits;
  const wanted = durations.mean.map((frames, i) =>
    isHeld[i] ? frames : Math.min(longest, frames),
  );

  let first = 0;
  const anchors = notes.map((note, i) => {
    const lead = i === 0 ? 0 : Math.max(0, isHeld.slice(first, first + note.length).indexOf(true));
    const anchor = { index: first + lead, frame: toFrames(note[0]!.start, frameUnits) };
    first += note.length;
    return anchor;
  });
  anchors.push({ index: labels.length, frame: toFrames(labels.at(-1)!.end, frameUnits) });

  const boundaries = [anchors[0]!.frame];
  anchors.slice(1).forEach(({ index, frame }, i) => {
    const [from, start] = [anchors[i]!.index, boundaries.at(-1)!];
    const [own, held] = [wanted.slice(from, index), isHeld.slice(from, index)];
    const [heldFrames, consonantFrames] = [true, false].map((kind) =>
      sum(own.filter((_, j) => held[j] === kind)),
    ) as [number, number];
    const room = Math.max(own.length, frame - start);
    const taken = heldFrames ? Math.min(consonantFrames, MOST_CONSONANT_SHARE * room) : room;
    let now = start;
    own.forEach((frames, j) => {
      now += frames * (held[j] ? (room - taken) / heldFrames : taken / consonantFrames);
      const latest = start + room - (own.length - 1 - j);
      boundaries.push(Math.min(latest, Math.max(boundaries.at(-1)! + 1, Math.round(now))));
    });
  });
  return fromBoundaries(labels, boundaries, frameUnits);
}
