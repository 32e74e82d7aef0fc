import { EXERCISES, planRequestSchema, planSchema } from '@rima/contracts';
import { projectOf, QUARTER, writeSvp } from '@rima/score';
import { describe, expect, it } from 'vitest';
import { measureTake } from './measure/take.js';
import { plan } from './plan.js';
import { sing } from './sing.js';

const range = { low: 45, high: 64 };
const planned = async (request: object) =>
  planSchema.parse(await plan(planRequestSchema.parse({ range, ...request })));
const file = (name: string, content: string) => ({
  name,
  base64: Buffer.from(content).toString('base64'),
});
const pitches = ({ exercise }) => exercise.notes.map(({ pitch }) => pitch);

describe('a plan', () => {
  it.each(Object.keys(EXERCISES))('fits "%s" into the range', async (score) => {
    const made = await planned({ score });
    const [below, above] = [
      Math.min(...pitches(made)) - range.low,
      range.high - Math.max(...pitches(made)),
    ];
    expect(below).toBeGreaterThanOrEqual(0);
    expect([0, 1]).toContain(above - below);
    expect(made.warnings).toEqual([]);
  });

  it('warns of notes beyond the range, and refuses those beyond any voice', async () => {
    expect((await planned({ score: 'arpeggio', shift: 5 })).warnings).toEqual([
      "The notes reach from F3 to F4, beyond the patient's range.",
    ]);
    await expect(planned({ score: 'arpeggio', shift: -24 })).rejects.toThrow(
      'from C1 to C2, and must stay within C2 to E6',
    );
  });

  it('takes a track of an uploaded score from its first note, up to the limit', async () => {
    const long = Array.from({ length: 100 }, (_, i) => ({
      onset: (8 + 4 * i) * QUARTER,
      duration: 4 * QUARTER,
      pitch: 80,
      lyrics: 'a\0',
    }));
    const parts = [
      { name: 'Piano', notes: [{}] },
      { name: 'Empty', notes: [] },
      { name: 'Voice', notes: long },
    ];
    const made = await planned({ score: file('song.svp', writeSvp(projectOf(parts))), track: 2 });
    expect(made).toMatchObject({
      semitones: -26,
      tracks: [{ index: 0 }, { index: 2, name: 'Voice' }],
    });
    expect(made.exercise.notes.at(-1)).toEqual({ start: 118, end: 120, pitch: 54, lyrics: 'a' });
    expect(made.warnings).toEqual([expect.stringContaining('40 notes left out')]);
  });

  it("stops at each of a script's dialogs until it has its answer", async () => {
    const script = file(
      'two.js',
      `function main() {
      var note = SV.getMainEditor().getSelection().getSelectedNotes()[0];
      note.setLyrics(SV.showInputBox('Word', '', ''));
      if (SV.showOkCancelBox('Raise ' + note.getLyrics(), '')) note.setPitch(60);
      SV.showMessageBox('Done', 'yes'); }`,
    );
    const after = (...answers) => planned({ score: 'swell', script, answers });
    expect(await after('mi')).toMatchObject({
      dialog: { title: 'Raise mi' },
      exercise: { notes: [{ lyrics: 'a' }] },
    });
    expect(await after('mi', true)).toMatchObject({
      dialog: undefined,
      messages: ['Done: yes'],
      exercise: { notes: [{ lyrics: 'mi', pitch: 60 }] },
    });
  });

  it.each([
    ['tempo', { percent: 50 }, [{ end: 16 }]],
    ['staccato', { percent: 25 }, [{ end: 2 }]],
    ['syllable', { consonant: 'm', vowel: 'i' }, [{ lyrics: 'mi' }]],
    [
      'repeat',
      { times: 1, step: -2 },
      [{ pitch: 54 }, { start: 10, pitch: 52, loudness: expect.arrayContaining([-18, -9, 0]) }],
    ],
  ])('runs the built-in script "%s"', async (script, answer, notes) => {
    expect(
      (await planned({ score: 'swell', script, answers: [answer] })).exercise.notes,
    ).toMatchObject(notes);
  });
});

it("sings a model that has the exercise's pitch, vibrato and swell", async () => {
  const { exercise } = await planned({
    score: 'swell',
    script: 'vibrato',
    answers: [{ rate: 6, extent: 60 }],
  });
  const wav = Buffer.from((await sing(exercise)).base64, 'base64');
  const samples = Float32Array.from(
    { length: (wav.length - 44) / 2 },
    (_, i) => wav.readInt16LE(44 + 2 * i) / 32768,
  );
  const { parameters } = measureTake(samples, wav.readUInt32LE(24), { version: 1, exercise });
  const off = (id: string, wanted: number) =>
    Math.abs(parameters[`exercise.${id}`]!.value! - wanted);
  expect(off('pitchBias', 0)).toBeLessThan(25);
  expect(off('vibratoRate', 6)).toBeLessThan(0.1);
  expect(off('vibratoExtent', 60)).toBeLessThan(6);
  expect(parameters['exercise.dynamicRange']!.value).toBeGreaterThan(12);
});
