import { InputError } from '@rima/contracts';
import { parameterCurve } from './automation.js';
import { pitchCurve, soundingNotes, type Placed, type SoundingNote } from './pitch.js';
import type { ProjectData, TrackData } from './project.js';
import { inForce } from './sorted.js';
import { Timeline } from './timeline.js';

export interface MelodyNote {
  /** In seconds. */
  readonly start: number;
  readonly end: number;
  /** A MIDI pitch, with the note's detuning and its group's offset. */
  readonly pitch: number;
  readonly lyrics: string;
  /** What the user set in place of the lyrics' own; else empty. */
  readonly phonemes: string;
}

/** What one voice sings: notes in order that never overlap, and curves over seconds. */
export interface Melody {
  readonly track: number;
  readonly notes: readonly MelodyNote[];
  /** Notes that start together with a higher one, and so are left out. */
  readonly chordNotes: number;
  /** A MIDI pitch, with glides, vibrato and drawn deviations; null in a rest. */
  pitchAt(seconds: number): number | null;
  /** How far from its note the pitch is, without the glides between notes; 0 in a rest. */
  centsAt(seconds: number): number;
  /** In dB. */
  loudnessAt(seconds: number): number;
}

function sungGroups({ library }: ProjectData, track: TrackData): Placed[] {
  const byId = new Map(library.map((group) => [group.uuid, group]));
  return [track.mainRef, ...track.groups].flatMap((reference, i) => {
    const group = i === 0 ? track.mainGroup : byId.get(reference.groupID);
    return group && !reference.isInstrumental && !reference.mute ? [{ reference, group }] : [];
  });
}

/**
 * One track as plain timed notes. A note ends where the next starts, and of a chord the top is sung.
 *
 * @param track From 0. Without it, the first track that has notes.
 * @throws InputError if there is no such track, or nothing to sing.
 */
export function melodyOf(project: ProjectData, track?: number): Melody {
  const timeline = new Timeline(project.time);
  const lineOf = (data: TrackData): ReturnType<typeof soundingNotes> =>
    soundingNotes(sungGroups(project, data), timeline);
  const index = track ?? project.tracks.findIndex((data) => lineOf(data).notes.length > 0);
  if (index < 0) throw new InputError('The score has no notes to sing.');
  const data = project.tracks[index];
  if (!data) {
    throw new InputError(
      `The score has no track ${index}; its last is ${project.tracks.length - 1}.`,
    );
  }
  const { notes, chordNotes } = lineOf(data);
  if (notes.length === 0) throw new InputError('This track of the score has no notes to sing.');
  const plain = ({ start, end, pitch, note }: SoundingNote): MelodyNote => ({
    start,
    end,
    pitch,
    lyrics: note.lyrics ?? '',
    phonemes: note.phonemes ?? '',
  });
  const bent = pitchCurve(notes, timeline, false);
  const noteAt = (seconds: number): SoundingNote => inForce(notes, ({ start }) => start, seconds);
  return {
    track: index,
    notes: notes.map(plain),
    chordNotes,
    pitchAt: pitchCurve(notes, timeline),
    centsAt(seconds) {
      const { pitch } = noteAt(seconds);
      return 100 * ((bent(seconds) ?? pitch) - pitch);
    },
    loudnessAt(seconds) {
      const { group, reference } = noteAt(seconds);
      const blick = timeline.blick(seconds) - (reference.blickOffset ?? 0);
      const whole = reference.voice?.paramLoudness;
      return parameterCurve(group, 'loudness')(blick) + (typeof whole === 'number' ? whole : 0);
    },
  };
}
