import { clamp } from '@rima/signal';
import { isSilence, notesOf, phonemeOf, type Label } from '../labels.js';
import { roundHalfEven } from '../numbers.js';
import { labelInputs } from '../voice/inputs.js';
import { requirePhonemes, runStage, type Voice } from '../voice/voice.js';
import { postprocessDuration, type Durations } from './fit.js';
import { placeOnBeat } from './on-beat.js';

/** Stage 1: how long after its place in the score each note starts, in label units. */
export async function predictTimelag(voice: Voice, labels: readonly Label[]): Promise<number[]> {
  const firsts = notesOf(labels).map((note) => note[0]!);
  requirePhonemes(voice, labels);
  const { allowedRange, allowedRangeRest } = voice.settings.timelag;
  const { mean } = await runStage(voice, 'timelag', labelInputs(voice, firsts));
  return firsts.map((label, i) => {
    const range = isSilence(phonemeOf(label)) ? allowedRangeRest : allowedRange;
    return clamp(roundHalfEven(mean[i]![0]!), ...range) * voice.frameUnits;
  });
}

/** Stage 2: each phoneme's length in frames, before it is fitted to its note. */
export async function predictDuration(voice: Voice, labels: readonly Label[]): Promise<Durations> {
  notesOf(labels);
  requirePhonemes(voice, labels);
  const { mean, variance } = await runStage(voice, 'duration', labelInputs(voice, labels));
  return {
    mean: mean.map(([frames]) => Math.max(1, roundHalfEven(frames!))),
    variance: variance?.map(([squared]) => squared!),
  };
}

/**
 * Stages 1 to 3: score labels in, timed labels out. Vowels start on the beat, unless
 * `singerTiming` asks for the lags that the voice learned from its singer.
 */
export async function predictTiming(
  voice: Voice,
  labels: readonly Label[],
  { singerTiming = false }: { readonly singerTiming?: boolean } = {},
): Promise<Label[]> {
  const durations = await predictDuration(voice, labels);
  if (!singerTiming) return placeOnBeat(labels, durations, voice.frameUnits);
  return postprocessDuration(
    labels,
    durations,
    await predictTimelag(voice, labels),
    voice.frameUnits,
  );
}
