import { appendFile, copyFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withDeltas } from '../acoustic/trajectory.js';
import { isSilence, notesOf, pitchOf, toFrames } from '../labels.js';
import { CENT, column, type Rows } from '../numbers.js';
import { requireWorld } from '../phrases.js';
import { loadDesign, SHIPPED_VOICE, type Design } from '../voice/design.js';
import { frameInputs, labelInputs, scoreLogHz } from '../voice/inputs.js';
import { toMatrix } from '../voice/network.js';
import { openCorpus, type CorpusOptions, type Take } from './corpus.js';

/** Farther from the score than this, the tracker has most likely slipped an octave. */
const MOST_OFFSET_CENTS = 1000;
/** Of the frames deep in a rest, which are many and alike, one in this many is kept. */
const REST_STRIDE = 8;
const REST_EDGE_FRAMES = 30;

/** Inputs, and the outputs wanted for them; NaN where that is unknown. */
type Examples = readonly (readonly [Float64Array, Float64Array])[];

function timelagExamples(design: Design, { score, timed, hasStart }: Take): Examples {
  const firsts = notesOf(score).map(([first]) => first!);
  return labelInputs(design, firsts).flatMap((inputs, n) => {
    const i = score.indexOf(firsts[n]!);
    const lag = toFrames(timed[i]!.start - score[i]!.start, design.frameUnits);
    return hasStart[i] ? [[inputs, Float64Array.of(lag)] as const] : [];
  });
}

function durationExamples(design: Design, { score, timed, hasLength }: Take): Examples {
  return labelInputs(design, score).flatMap((inputs, i) => {
    const frames = toFrames(timed[i]!.end - timed[i]!.start, design.frameUnits);
    return hasLength[i] ? [[inputs, Float64Array.of(frames)] as const] : [];
  });
}

function acousticExamples(
  design: Design,
  { timed, features, phonemes, tuningCents }: Take,
): Examples {
  const { streams, relativeF0 } = design.settings.acoustic;
  const score = scoreLogHz(timed, design.frameUnits);
  const isRest = (t: number): boolean => isSilence(phonemes[t] ?? '');
  const lf0 = features.f0.map((hz, t) => {
    const offset = Math.log(hz) - tuningCents * CENT - score[t]!;
    if (!(Math.abs(offset) < MOST_OFFSET_CENTS * CENT) || isRest(t)) return NaN;
    return relativeF0 ? offset : offset + score[t]!;
  });
  const tracksOf = (rows: Rows): Float64Array[] => Array.from(rows[0]!, (_, i) => column(rows, i));
  const known: Partial<Record<string, Float64Array[]>> = {
    mgc: tracksOf(features.mgc),
    lf0: [lf0],
    vuv: [features.f0.map((hz, t) => Number(hz > 0 && !isRest(t)))],
    bap: tracksOf(features.bap),
    vibrato: [0, 0].map(() => new Float64Array(lf0.length)),
  };
  const tracks = streams.flatMap(({ name, deltas }) => {
    if (!deltas) return known[name]!;
    const windows = known[name]!.map(withDeltas);
    return [0, 1, 2].flatMap((window) => windows.map((three) => three[window]!));
  });
  const isDeepInRest = (t: number): boolean =>
    [-REST_EDGE_FRAMES, 0, REST_EDGE_FRAMES].every((step) => isRest(t + step));
  return frameInputs(design, timed).flatMap((inputs, t) =>
    phonemes[t] && (!isDeepInRest(t) || t % REST_STRIDE === 0)
      ? [[inputs, Float64Array.from(tracks, (track) => track[t]!)] as const]
      : [],
  );
}

const STAGES = { timelag: timelagExamples, duration: durationExamples, acoustic: acousticExamples };

/**
 * Writes what the trainer needs to `out`: for each model and for the training and validation
 * songs, STAGE.PART.f32, whose float32 rows are inputs and then outputs. Test songs are not read.
 */
export async function prepareCorpus(
  folder: string,
  out: string,
  options: CorpusOptions = {},
): Promise<number> {
  const { voice = SHIPPED_VOICE, split = join(voice, 'split.json'), onProgress } = options;
  const design = await loadDesign(voice);
  requireWorld(design);
  const corpus = await openCorpus(folder, split, design, out);
  const total = corpus.songs.train.length + corpus.songs.validation.length;
  const widths: Record<string, { inputs: number; outputs: number }> = {};
  const pitches = new Set<number>();
  const [sums, squares] = [0, 0].map(
    () => new Float64Array(design.settings.acoustic.streams[0]!.size),
  );
  let [done, sungFrames] = [0, 0];
  await rm(join(out, 'prepared.json'), { force: true });

  for (const part of ['train', 'validation'] as const) {
    for (const stage in STAGES) await writeFile(join(out, `${stage}.${part}.f32`), '');
    for (const name of corpus.songs[part]) {
      const take = await corpus.read(name);
      for (const [stage, examplesOf] of Object.entries(STAGES)) {
        const examples = examplesOf(design, take);
        if (examples.length === 0) continue;
        widths[stage] = { inputs: examples[0]![0].length, outputs: examples[0]![1].length };
        const rows = examples.map(([inputs, outputs]) => {
          const row = new Float64Array(inputs.length + outputs.length);
          row.set(inputs);
          row.set(outputs, inputs.length);
          return row;
        });
        const { buffer } = toMatrix(rows, (value) => value).values;
        await appendFile(join(out, `${stage}.${part}.f32`), new Uint8Array(buffer));
      }
      onProgress?.({ stage: 'Preparing songs', done: ++done, total });
      if (part !== 'train') continue;
      for (const pitch of take.score.map(pitchOf)) if (pitch >= 0) pitches.add(pitch);
      take.phonemes.forEach((phoneme, t) => {
        if (!phoneme || isSilence(phoneme)) return;
        sungFrames++;
        take.features.mgc[t]!.forEach((value, i) => {
          sums![i]! += value;
          squares![i]! += value ** 2;
        });
      });
    }
  }
  await copyFile(join(voice, 'questions.hed'), join(out, 'questions.hed'));
  await copyFile(split, join(out, 'split.json'));
  const range = [Math.min(...pitches), Math.max(...pitches)];
  const globalVariance = Array.from(
    sums!,
    (sum, i) => squares![i]! / sungFrames - (sum / sungFrames) ** 2,
  );
  const settings = { ...design.settings, range, vocoder: undefined };
  await writeFile(
    join(out, 'prepared.json'),
    JSON.stringify({ version: 1, settings, widths, globalVariance }),
  );
  return total;
}
