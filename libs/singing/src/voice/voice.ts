import { join } from 'node:path';
import { InputError } from '@rima/contracts';
import { clamp } from '@rima/signal';
import { z } from 'zod';
import { readJson } from '../files.js';
import { isSilence, phonemeOf, placeOf, type Label } from '../labels.js';
import type { Rows } from '../numbers.js';
import { loadDesign, SHIPPED_VOICE, type Design } from './design.js';
import { positionInputs } from './inputs.js';
import { loadNetwork, toMatrix, type Network } from './network.js';

const numbers = z.array(z.number());
const positives = z.array(z.number().positive());
const stageSchema = z.object({
  inputMin: numbers,
  inputScale: numbers,
  outputMean: numbers,
  outputScale: positives,
});
const standardSchema = z.object({ mean: numbers, scale: positives });
const statisticsSchema = z.object({
  timelag: stageSchema,
  duration: stageSchema,
  acoustic: stageSchema,
  /** Of each coefficient of the first stream, over the sung frames of the training songs. */
  globalVariance: positives,
  postfilter: standardSchema.optional(),
  vocoder: standardSchema.optional(),
});

type Statistics = z.infer<typeof statisticsSchema>;
const STAGES = ['timelag', 'duration', 'acoustic'] as const;
type Stage = (typeof STAGES)[number];

export interface Voice extends Design {
  readonly statistics: Statistics;
  readonly networks: Record<Stage, Network> & { postfilter?: Network; vocoder?: Network };
  close(): Promise<void>;
}

function requireSizes(design: Design, statistics: Statistics, path: string): void {
  const { streams } = design.settings.acoustic;
  const need = (name: string, lists: readonly (number[] | undefined)[], count: number): void => {
    if (lists.every((list) => list?.length === count)) return;
    throw new InputError(`${path}: ${name} must have ${count} values each, to fit the voice.`);
  };
  const outputs = streams.reduce((total, { size, deltas }) => total + (deltas ? 3 : 1) * size, 0);
  for (const stage of STAGES) {
    const { inputMin, inputScale, outputMean, outputScale } = statistics[stage];
    const positions = stage === 'acoustic' ? positionInputs(design, 0, 1).length : 0;
    need(`the inputs of ${stage}`, [inputMin, inputScale], design.questions.length + positions);
    need(`the outputs of ${stage}`, [outputMean, outputScale], stage === 'acoustic' ? outputs : 1);
  }
  const { globalVariance, postfilter, vocoder } = statistics;
  need('globalVariance', [globalVariance], streams[0]!.size);
  if (postfilter) need('postfilter', [postfilter.mean, postfilter.scale], streams[0]!.size);
  if (design.settings.vocoder) {
    const width = streams.reduce((n, { name, size }) => (name === 'vibrato' ? n : n + size), 0);
    need('vocoder', [vocoder?.mean, vocoder?.scale], width);
  }
}

/**
 * Opens a voice's folder; without one, the voice that ships with Rima. Close it when done.
 *
 * @param provider An execution provider of ONNX Runtime, such as `cuda`.
 */
export async function loadVoice(folder = SHIPPED_VOICE, provider = 'cpu'): Promise<Voice> {
  const design = await loadDesign(folder);
  const path = join(folder, 'statistics.json');
  const statistics = await readJson(path, 'voice', statisticsSchema);
  requireSizes(design, statistics, path);
  const networks: Partial<Voice['networks']> = {};
  const close = async (): Promise<void> =>
    void (await Promise.all(Object.values(networks).map((network) => network.close())));
  const optional = [
    statistics.postfilter && 'postfilter',
    design.settings.vocoder && 'vocoder',
  ] as const;
  try {
    for (const name of [...STAGES, ...optional]) {
      if (name) networks[name] = await loadNetwork(join(folder, `${name}.onnx`), provider);
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { ...design, statistics, networks: networks as Voice['networks'], close };
}

export function requirePhonemes({ settings }: Design, labels: readonly Label[]): void {
  const known = new Set(Object.values(settings.phonemes).flat());
  labels.map(phonemeOf).forEach((phoneme, i) => {
    if (known.has(phoneme) || isSilence(phoneme)) return;
    throw new InputError(
      `${placeOf(labels, i)}: the voice "${settings.name}" has no phoneme "${phoneme}".`,
    );
  });
}

/** A network's flat output as rows, each value passed through `restore`. */
export function toRows(
  { path }: Network,
  values: Float32Array,
  [count, width]: readonly [number, number],
  restore: (value: number, index: number) => number,
): Float64Array[] {
  if (values.length !== count * width) {
    throw new InputError(`${path} gave ${values.length} values, not ${count} × ${width}.`);
  }
  return Array.from({ length: count }, (_, i) =>
    new Float64Array(values.subarray(i * width, (i + 1) * width)).map(restore),
  );
}

/** Runs one of the three models between its statistics. A second output is the variance. */
export async function runStage(
  voice: Voice,
  stage: Stage,
  inputs: Rows,
): Promise<{ mean: Float64Array[]; variance?: Float64Array[] }> {
  const { inputMin, inputScale, outputMean, outputScale } = voice.statistics[stage];
  const { clipInputs } = voice.settings[stage];
  const isClipped = inputMin.map((_, i) => clipInputs && !voice.questions[i]?.isPitch);
  const network = voice.networks[stage];
  const [mean, variance] = await network.run({
    features: () =>
      toMatrix(inputs, (value, i) => {
        const scaled = (value - inputMin[i]!) * inputScale[i]!;
        return isClipped[i] ? clamp(scaled, 0, 1) : scaled;
      }),
  });
  const shape = [inputs.length, outputMean.length] as const;
  return {
    mean: toRows(network, mean!, shape, (value, i) => value * outputScale[i]! + outputMean[i]!),
    variance:
      variance &&
      toRows(network, variance, shape, (value, i) => Math.max(1e-8, value) * outputScale[i]! ** 2),
  };
}
