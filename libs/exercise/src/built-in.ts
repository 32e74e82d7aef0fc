import type { EXERCISES, VoiceRange } from '@rima/contracts';
import { projectOf, QUARTER, type ProjectData } from '@rima/score';

/** A pitch, its length and the rest after it, in seconds, and its syllable. */
type Step = [pitch: number, seconds: number, rest?: number, lyrics?: string];
/** Seconds and values. */
type Curves = Record<string, [number, number][]>;

const C4 = 60;
const MOST_RANGE_STEPS = 12;
const SOFT_DB = -18;

function song(steps: readonly Step[], curves: Curves = {}): ProjectData {
  const blicks = (seconds: number): number => Math.round(seconds * QUARTER);
  let now = 0;
  const notes = steps.map(([pitch, seconds, rest = 0, lyrics = 'a']) => {
    now += seconds + rest;
    return { pitch, lyrics, onset: blicks(now - seconds - rest), duration: blicks(seconds) };
  });
  const project = projectOf([{ name: 'Voice', notes }]);
  project.time.tempo = [{ position: 0, bpm: 60 }];
  project.tracks[0]!.mainGroup.parameters = Object.fromEntries(
    Object.entries(curves).map(([type, points]) => [
      type,
      { mode: 'linear', points: points.flatMap(([seconds, value]) => [blicks(seconds), value]) },
    ]),
  );
  return project;
}

const run = (degrees: readonly number[], lyrics: string): ProjectData =>
  song(
    degrees.map((degree, i) => [C4 + degree, i === degrees.length - 1 ? 2.25 : 0.75, 0, lyrics]),
  );

/** Each pitch twice, from the lowest to the highest in even steps. */
function wholeRange({ low, high }: VoiceRange): ProjectData {
  const steps = Math.min(MOST_RANGE_STEPS, Math.ceil((high - low) / 2));
  const pitches = Array.from({ length: steps + 1 }, (_, i) =>
    Math.round(low + ((high - low) * i) / steps),
  );
  return song(
    pitches.flatMap((pitch): Step[] => [
      [pitch, 2, 1],
      [pitch, 2, 1],
    ]),
    {
      loudness: pitches.flatMap((_, i): [number, number][] => [
        [6 * i - 0.5, SOFT_DB],
        [6 * i + 2.25, SOFT_DB],
        [6 * i + 2.75, 0],
        [6 * i + 5.25, 0],
      ]),
    },
  );
}

export const SCORES: Record<keyof typeof EXERCISES, (range: VoiceRange) => ProjectData> = {
  scale: () => run([0, 2, 4, 5, 7, 5, 4, 2, 0], 'ma'),
  arpeggio: () => run([0, 4, 7, 12, 7, 4, 0], 'no'),
  held: () => song([0, 4, 7].map((degree) => [C4 + degree, 4, 1.5])),
  swell: () =>
    song([[C4, 8]], {
      loudness: [
        [0, SOFT_DB],
        [4, 0],
        [8, SOFT_DB],
      ],
    }),
  glide: () =>
    song(
      [
        [C4, 1.5, 0, 'u'],
        [C4 + 7, 2, 0, '-'],
        [C4 + 7, 1.5, 0, '-'],
        [C4, 2, 0, '-'],
        [C4, 1.5, 0, '-'],
      ],
      {
        pitchDelta: [
          [1.499, 0],
          [1.5, -700],
          [3.5, 0],
          [4.999, 0],
          [5, 700],
          [7, 0],
        ],
      },
    ),
  range: wholeRange,
};
