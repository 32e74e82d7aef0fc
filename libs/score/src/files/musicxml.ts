import { readMusicXml as readSheet, type Bar } from '@rima/musicxml';
import { projectOf, QUARTER, type Imported } from '../project.js';
import { timeOf } from '../timeline.js';

const blicks = (quarters: number): number => Math.round(quarters * QUARTER);

/** An upbeat gets a meter of its own length, so that the later barlines fall where they are printed. */
function meterOf({ length, beats, beatType }: Bar): { numerator: number; denominator: number } {
  for (let denominator = beatType; denominator <= 128; denominator *= 2) {
    const count = (length * denominator) / 4;
    const numerator = Math.round(count);
    if (numerator > 0 && Math.abs(count - numerator) < 1e-6) return { numerator, denominator };
  }
  return {
    numerator: Math.max(1, Math.round(beats)),
    denominator: Math.max(1, Math.round(beatType)),
  };
}

/** A track for each voice of each part. A note with no syllable holds the one before, or sings "la". */
export function readMusicXml(bytes: Uint8Array): Imported {
  const { parts, tempos, bars, warnings } = readSheet(bytes);
  const time = timeOf(
    tempos.map(({ start, bpm }) => ({ position: blicks(start), bpm })),
    bars.map((bar) => ({ position: blicks(bar.start), ...meterOf(bar) })),
  );
  const tracks = parts.map(({ name, notes }) => {
    const firstSung = notes.findIndex(({ lyric }) => lyric);
    return {
      name,
      notes: notes.map(({ start, length, pitch, lyric }, i) => ({
        onset: blicks(start),
        duration: blicks(start + length) - blicks(start),
        pitch: Math.round(pitch),
        detune: Math.round(100 * (pitch - Math.round(pitch))),
        lyrics: lyric || (firstSung >= 0 && i > firstSung ? '-' : 'la'),
      })),
    };
  });
  return { project: projectOf(tracks, time), warnings };
}
