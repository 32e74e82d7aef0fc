import { describe, expect, it } from 'vitest';
import { melodyOf } from './melody.js';
import {
  newGroup,
  newNote,
  newProject,
  newReference,
  newTime,
  projectOf,
  QUARTER as Q,
  transposed,
  type NoteData,
} from './project.js';

/** A quarter note is a second. */
const song = (...notes: Partial<NoteData>[]) => projectOf([{ name: '', notes }], newTime(60));
const brief = (project) =>
  melodyOf(project).notes.map(({ start, end, pitch }) => [start, end, pitch]);

describe('melodyOf', () => {
  it('adds the offsets of groups, follows the tempo and skips what is muted', () => {
    const project = song({ pitch: 60, detune: 50 });
    project.time.tempo.push({ position: 2 * Q, bpm: 120 });
    const group = { ...newGroup(), notes: [newNote({ onset: Q, pitch: 62 })] };
    project.library.push(group);
    const reference = { ...newReference(group.uuid), blickOffset: 3 * Q, pitchOffset: -12 };
    project.tracks[0]!.groups.push(reference, { ...reference, blickOffset: 9 * Q, mute: true });
    expect(brief(project)).toEqual([
      [0, 1, 60.5],
      [3, 3.5, 50],
    ]);
    expect(brief(transposed(project, 2))).toEqual([
      [0, 1, 62.5],
      [3, 3.5, 52],
    ]);
  });

  it('sings the top of a chord, and ends a note where the next starts', () => {
    const project = song(
      { pitch: 60, duration: 3 * Q },
      { pitch: 64, duration: 3 * Q },
      { onset: Q, pitch: 55 },
    );
    expect(brief(project)).toEqual([
      [0, 1, 64],
      [1, 2, 55],
    ]);
    expect(melodyOf(project).chordNotes).toBe(1);
  });

  it('refuses a score with nothing to sing', () => {
    expect(() => melodyOf(newProject())).toThrow('no notes');
    expect(() => melodyOf(song({}), 3)).toThrow('no track 3');
  });

  it('glides through the middle of a step on the beat, and is silent in a rest', () => {
    const { pitchAt } = melodyOf(song({ pitch: 60 }, { onset: Q, pitch: 64 }, { onset: 3 * Q }));
    expect([0.9, 1, 1.1, 2.5].map(pitchAt)).toEqual([60, expect.closeTo(62, 9), 64, null]);
  });

  it('draws vibrato, scaled by its envelope, on top of a drawn deviation', () => {
    const project = song({
      duration: 4 * Q,
      attributes: { dF0Vbr: 1, fF0Vbr: 6, tF0VbrStart: 0.5 },
    });
    project.tracks[0]!.mainGroup.parameters = {
      vibratoEnv: { points: [0, 1.5] },
      pitchDelta: { mode: 'linear', points: [0, 0, 4 * Q, 400] },
    };
    const { pitchAt } = melodyOf(project);
    expect(pitchAt(0.4)).toBeCloseTo(60.4, 9);
    for (const t of [1, 1.03, 2.21, 3.7]) {
      expect(pitchAt(t)).toBeCloseTo(60 + t + 0.75 * Math.sin(12 * Math.PI * (t - 0.5)), 9);
    }
  });

  it('passes through control points, and follows a control curve', () => {
    const project = song({ duration: 4 * Q });
    project.tracks[0]!.mainGroup.pitchControls = [
      { type: 'point', pos: Q, pitch: 61 },
      { type: 'point', pos: 1.1 * Q, pitch: 59 },
      { type: 'curve', pos: 2 * Q, pitch: 65, points: [0, 0, Q, 2] },
    ];
    const expected = [60, 61, 59, 66, 60].map((pitch) => expect.closeTo(pitch, 6));
    expect([0.5, 1, 1.1, 2.5, 3.5].map(melodyOf(project).pitchAt)).toEqual(expected);
  });
});
