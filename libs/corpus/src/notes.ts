import { mean } from '@rima/signal';
import { isPause, type Label } from './labels.js';

export const REST = 'rest';
const NAMES = ['C', 'C#', 'D', 'D#', 'E', 'F', 'F#', 'G', 'G#', 'A', 'A#', 'B'];

/** The commonest semitone among a group's voiced frames, which lie `step` apart: C4, or D#3+13. */
export function noteOf(
  group: readonly Label[],
  f0: Float64Array,
  step: number,
  withCents = false,
): string {
  const pitches = f0
    .subarray(Math.floor(group[0]!.start / step), Math.ceil(group.at(-1)!.end / step))
    .filter((hz) => hz > 0)
    .map((hz) => 69 + 12 * Math.log2(hz / 440));
  if (pitches.length === 0 || group.some(isPause)) return REST;
  const counts = new Map<number, number>();
  for (const semitone of pitches.map(Math.round)) {
    counts.set(semitone, (counts.get(semitone) ?? 0) + 1);
  }
  const [midi] = [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]!;
  const name = `${NAMES[midi % 12]}${Math.floor(midi / 12) - 1}`;
  if (!withCents) return name;
  const cents = Math.round(100 * (mean(pitches.filter((p) => Math.round(p) === midi)) - midi));
  return `${name}${cents < 0 ? '-' : '+'}${Math.abs(cents)}`;
}

/** Fills unvoiced frames: straight in log frequency between voiced ones, and held at the ends. */
export function continuousF0(f0: Float64Array): Float64Array {
  const filled = f0.slice();
  let last = -1;
  f0.forEach((hz, frame) => {
    if (!hz) return;
    const from = f0[last] ?? hz;
    for (let i = last + 1; i < frame; i++) {
      filled[i] = from * (hz / from) ** ((i - last) / (frame - last));
    }
    last = frame;
  });
  return filled.fill(f0[last] ?? 0, last + 1);
}
