import { readFileSync } from 'node:fs';
import { melodyOf, readScore } from '@rima/score';
import { median, quantile } from '@rima/signal';
import { beforeAll, describe, expect, it } from 'vitest';
import { measureFile } from '../../libs/exercise/src/measure/file.js';
import { dataPath, hasData } from '../support/data.js';
import { hasPraat, praat } from '../support/outside.js';
import { scratchFolder } from '../support/scratch.js';

const at = await scratchFolder();
/** The first six in which the corpus has no fault noted. They were sung in time with their scores. */
const SONGS = ['003', '004', '005', '006', '007', '009'];

describe.skipIf(!hasData)('real singing, measured against its score', () => {
  const takes = [];
  beforeAll(async () => {
    for (const song of SONGS) {
      const audio = dataPath(`singing/pjs/audio/pjs${song}.flac`);
      const { notes } = melodyOf(
        readScore(readFileSync(dataPath(`singing/pjs/musicxml/pjs${song}.musicxml`))).project,
      );
      const first = notes[0].start;
      const exercise = {
        notes: notes.map((note) => ({ ...note, start: note.start - first, end: note.end - first })),
      };
      takes.push({ audio, notes, result: await measureFile(audio, { version: 1, exercise }) });
    }
  });

  it("finds the score's start and tempo, without being told them", ({ task }) => {
    const late = takes.map(({ notes, result }) =>
      Math.abs(result.alignment.startSeconds - notes[0].start),
    );
    const slow = takes.map(({ result }) => Math.abs(result.alignment.stretch - 1));
    task.meta.figures = `At most ${Math.max(...late).toFixed(3)} s and ${(100 * Math.max(...slow)).toFixed(2)} %`;
    expect(Math.max(...late)).toBeLessThan(0.1);
    expect(Math.max(...slow)).toBeLessThan(0.01);
  });

  it.skipIf(!hasPraat)("gives each note the error that Praat's contour gives", ({ task }) => {
    const apart = { same: [], other: [] };
    for (const { audio, notes, result } of takes) {
      const frames = praat(
        at('pitch.praat'),
        `Read from file: "${audio}"
        To Pitch: 0.005, 75, 800
        frames = Get number of frames
        for i to frames
          time = Get time from frame number: i
          pitch = Get value in frame: i, "semitones re 440 Hz"
          appendInfoLine: time, " ", pitch + 69
        endfor`,
      ).map((line) => line.split(' ').map(Number));
      const meanOf = (from, to, weight) => {
        const inside = frames.filter(([t, pitch]) => t > from && t < to && pitch > 0);
        const sum = (of) =>
          inside.reduce(
            (total, [t, pitch]) => total + weight((t - from) / (to - from)) * of(pitch),
            0,
          );
        return sum((pitch) => pitch) / sum(() => 1);
      };
      const { startSeconds, stretch } = result.alignment;
      const sung = (seconds) => startSeconds + stretch * (seconds - notes[0].start);
      notes.forEach(({ start, end, pitch }, i) => {
        const [edge, quarter] = [Math.min(0.3, (end - start) / 5), (end - start) / 4];
        const from = (theirs) =>
          Math.abs((result.notes[i].error.value ?? NaN) - 100 * (theirs - pitch));
        apart.same.push(
          from(meanOf(sung(start + edge), sung(end - edge), (x) => Math.sin(Math.PI * x) ** 2)),
        );
        // Not a check: it shows how much a note's pitch depends on where it is taken.
        apart.other.push(from(meanOf(start + quarter, end - quarter, () => 1)));
      });
    }
    const [same, other] = [apart.same, apart.other].map((all) => all.filter(Number.isFinite));
    const told = (cents) =>
      `median ${median(cents).toFixed(1)} cents, 95 % within ${quantile(cents, 0.95).toFixed(0)}`;
    task.meta.figures = `${same.length} of ${apart.same.length} notes: ${told(same)}. From the plain mean of the written middle half: ${told(other)}`;
    expect(same.length).toBeGreaterThan(apart.same.length / 2);
    expect(median(same)).toBeLessThan(5);
  });
});
