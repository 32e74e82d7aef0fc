import { clamp } from '@rima/signal';
import { interpolate, parameterCurve } from './automation.js';
import { cropOf, type GroupData, type NoteData, type ReferenceData } from './project.js';
import { countWhile } from './sorted.js';
import type { Timeline } from './timeline.js';

export interface Placed {
  readonly reference: ReferenceData;
  readonly group: GroupData;
}

export interface SoundingNote extends Placed {
  readonly note: NoteData;
  /** In seconds. */
  readonly start: number;
  readonly end: number;
  readonly pitch: number;
}

/** A note is straight unless it, or its group's voice, asks for more. */
const DEFAULTS = {
  tF0Offset: 0,
  tF0Left: 0.04,
  tF0Right: 0.04,
  dF0Left: 0,
  dF0Right: 0,
  tF0VbrStart: 0.25,
  tF0VbrLeft: 0.2,
  tF0VbrRight: 0.2,
  dF0Vbr: 0,
  fF0Vbr: 5.5,
  pF0Vbr: 0,
};
type Shape = typeof DEFAULTS;

function shapeOf({ note, reference }: SoundingNote): Shape {
  const entries = Object.entries(DEFAULTS).map(([key, otherwise]) => [
    key,
    [note.attributes?.[key], reference.voice?.[key], otherwise].find(Number.isFinite),
  ]);
  return Object.fromEntries(entries) as Shape;
}

/** The notes as one voice can sing them, and how many were left out of chords. */
export function soundingNotes(
  groups: readonly Placed[],
  timeline: Timeline,
): { notes: SoundingNote[]; chordNotes: number } {
  const all = groups
    .flatMap(({ reference, group }) => {
      const { blickOffset = 0, pitchOffset = 0 } = reference;
      const crop = cropOf(reference);
      return group.notes.map((note) => ({
        reference,
        group,
        note,
        start: timeline.seconds(Math.max(crop.begin, note.onset + blickOffset)),
        end: timeline.seconds(Math.min(crop.end, note.onset + note.duration + blickOffset)),
        pitch: note.pitch + pitchOffset + (note.detune ?? 0) / 100,
      }));
    })
    .filter(({ start, end }) => end > start)
    .sort((a, b) => a.start - b.start || b.pitch - a.pitch);
  const tops = all.filter(({ start }, i) => start !== all[i - 1]?.start);
  return {
    notes: tops.map((top, i) => ({
      ...top,
      end: Math.min(top.end, tops[i + 1]?.start ?? Infinity),
    })),
    chordNotes: all.length - tops.length,
  };
}

const eased = (share: number): number => (1 - Math.cos(Math.PI * clamp(share, 0, 1))) / 2;
const bump = (share: number): number => Math.sin(Math.PI * clamp(share, 0, 1)) ** 2;
const fade = (seconds: number, length: number): number =>
  length > 0 ? clamp(seconds / length, 0, 1) : 1;

/** The pitch near the border of two notes that touch. Neither gives more than half of itself to it. */
function glide(from: SoundingNote, to: SoundingNote, shapes: [Shape, Shape], t: number): number {
  const [earliest, latest] = [(from.start + from.end) / 2, (to.start + to.end) / 2];
  const centre = clamp(to.start + shapes[1].tF0Offset, earliest, latest);
  const before = clamp(shapes[0].tF0Right, 1e-6, Math.max(1e-6, centre - earliest));
  const after = clamp(shapes[1].tF0Left, 1e-6, Math.max(1e-6, latest - centre));
  const step = to.pitch - from.pitch;
  // The voice may first dip away from the new note, and then overshoot it.
  const swing =
    shapes[1].dF0Left * bump((t - centre) / Math.min(2 * after, latest - centre || after)) -
    shapes[0].dF0Right * bump((centre - t) / Math.min(2 * before, centre - earliest || before));
  return (
    from.pitch + step * eased((t - centre + before) / (before + after)) + Math.sign(step) * swing
  );
}

/** In semitones. The depth `dF0Vbr` is from peak to peak. */
function vibrato({ start, end }: SoundingNote, shape: Shape, t: number): number {
  const since = t - start - shape.tF0VbrStart;
  if (since < 0) return 0;
  const size = fade(since, shape.tF0VbrLeft) * fade(end - t, shape.tF0VbrRight);
  return ((size * shape.dF0Vbr) / 2) * Math.sin(2 * Math.PI * shape.fF0Vbr * since + shape.pF0Vbr);
}

/** How far to either side a pitch control point pulls. */
const POINT_REACH_SECONDS = 0.15;

/**
 * A MIDI pitch for each second within a note, and null elsewhere.
 *
 * @param glides False leaves the way from note to note to a singer who finds its own.
 */
export function pitchCurve(
  notes: readonly SoundingNote[],
  timeline: Timeline,
  glides = true,
): (seconds: number) => number | null {
  const shapes = notes.map(shapeOf);
  const indexAt = (t: number): number => {
    const i = countWhile(notes.length, (k) => notes[k]!.start <= t) - 1;
    return i >= 0 && t < notes[i]!.end ? i : -1;
  };
  const blickIn = ({ reference }: Placed, t: number): number =>
    timeline.blick(t) - (reference.blickOffset ?? 0);

  const generated = (i: number, t: number): number => {
    const note = notes[i]!;
    const first = t < (note.start + note.end) / 2 ? i - 1 : i;
    const [from, to] = [notes[first], notes[first + 1]];
    const line =
      glides && from && to && to.start - from.end < 1e-6
        ? glide(from, to, [shapes[first]!, shapes[first + 1]!], t)
        : note.pitch;
    const envelope = parameterCurve(note.group, 'vibratoEnv')(blickIn(note, t));
    return line + envelope * vibrato(note, shapes[i]!, t);
  };

  const controlled = (i: number, t: number): number => {
    const { group, reference } = notes[i]!;
    const { blickOffset = 0, pitchOffset = 0 } = reference;
    const blick = blickIn(notes[i]!, t);
    // Each point's pull fades out by the next point, so that the curve passes through them all.
    const pulls: { at: number; pitch: number }[] = [];
    for (const { type, pos, pitch, points = [] } of group.pitchControls ?? []) {
      if (type !== 'curve') pulls.push({ at: timeline.seconds(pos + blickOffset), pitch });
      else if (blick - pos >= points[0]! && blick - pos <= points.at(-2)!) {
        return pitch + pitchOffset + interpolate(points, 'linear', blick - pos);
      }
    }
    const next = countWhile(pulls.length, (k) => pulls[k]!.at <= t);
    const near = pulls.slice(Math.max(0, next - 1), next + 1);
    const reach = Math.min(POINT_REACH_SECONDS, near[1] ? near[1].at - near[0]!.at : Infinity);
    return near.reduce(
      (total, { at, pitch }) => {
        const own = indexAt(at);
        if (own < 0) return total;
        return (
          total + (pitch + pitchOffset - generated(own, at)) * eased(1 - Math.abs(t - at) / reach)
        );
      },
      generated(i, t),
    );
  };

  return (t) => {
    const i = indexAt(t);
    if (i < 0) return null;
    const cents = parameterCurve(notes[i]!.group, 'pitchDelta')(blickIn(notes[i]!, t));
    return controlled(i, t) + cents / 100;
  };
}
