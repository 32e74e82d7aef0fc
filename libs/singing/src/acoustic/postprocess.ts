import { InputError } from '@rima/contracts';
import { clamp, mean } from '@rima/signal';
import { lowPass, zeroPhase } from '../butterworth.js';
import { frameCounts, isSilence, perFrame, phonemeOf, pitchOf, type Label } from '../labels.js';
import {
  bridgeGaps,
  CENT,
  mapColumns,
  requireChoice,
  requireRange,
  type Rows,
} from '../numbers.js';
import { scoreLogHz } from '../voice/inputs.js';
import type { Voice } from '../voice/voice.js';
import { learnedFilter, scaleVariance, sharpenFormants } from './post-filters.js';
import { isMel, splitStreams, type Streams } from './streams.js';
import { tune } from './tune.js';

const POST_FILTERS = ['gv', 'nnsvs', 'merlin', 'none'] as const;
const MOST_UNSMOOTHED_FRAMES = 18;
const LONG_REST_SECONDS = 1;
const FADE_FRAMES = 200;
/** As coefficient 0 of a mel-cepstrum, or any bin of a log-mel spectrum. */
const SILENT_LOG = -20;

export interface PostprocessOptions {
  /** `gv` unless given. */
  readonly postFilter?: (typeof POST_FILTERS)[number];
  /** On unless false. */
  readonly smoothing?: boolean;
  /** 50 Hz unless given. */
  readonly smoothingCutoffHz?: number;
  /** 20 Hz unless given. */
  readonly smoothingCutoffF0Hz?: number;
  /** 0.5 unless given. */
  readonly vuvThreshold?: number;
  /** Voices each phoneme as the voice declares it, whatever the model says. */
  readonly forceFixVuv?: boolean;
  /** Fades rests of over a second to silence. */
  readonly fillSilenceToRest?: boolean;
  /** Leaves the pitch as the model gives it, where otherwise each vowel is tuned to the score. */
  readonly singerPitch?: boolean;
  /** Moves the pitch: by a number of cents, or by the cents at each time in seconds. */
  readonly shiftCents?: number | ((seconds: number) => number);
  /** The shift that stage 4 was given, to be taken out again: the timbre stays, the melody returns. */
  readonly styleShiftCents?: number;
}

function fixVoicing(
  { settings }: Voice,
  vuv: Float64Array,
  phonemes: readonly string[],
): Float64Array {
  const { voiced, unvoiced } = settings.phonemes;
  return vuv.map((value, t) => {
    const phoneme = phonemes[t]!;
    if (isSilence(phoneme) || phoneme === 'br' || unvoiced.includes(phoneme)) return 0;
    return voiced.includes(phoneme) ? 1 : value;
  });
}

/** How far each frame has faded to silence, from 0 to 1. */
function fadeOf(isLongRest: readonly boolean[]): Float64Array {
  const mask = Float64Array.from(isLongRest, Number);
  return mask.map(
    (isIn, t) => isIn && mean(mask.subarray(Math.max(0, t - FADE_FRAMES / 2), t + FADE_FRAMES / 2)),
  );
}

const fadeTo = (rows: Rows, fade: Float64Array, silent: (index: number) => number): Rows =>
  rows.map((row, t) => row.map((value, i) => value + fade[t]! * (silent(i) - value)));

function vibratoCents(vibrato: Rows, frameSeconds: number): number[] {
  let phase = 0;
  return vibrato.map(([extent, rateHz]) => {
    const cents = Math.max(0, extent!) * Math.sin(phase);
    phase += 2 * Math.PI * rateHz! * frameSeconds;
    return cents;
  });
}

/** Stage 5: stage 4's rows as streams for a vocoder, post-filtered, voiced, tuned and smoothed. */
export async function postprocessAcoustic(
  voice: Voice,
  timed: readonly Label[],
  features: Rows,
  options: PostprocessOptions = {},
): Promise<Streams> {
  const { postFilter = 'gv', vuvThreshold = 0.5, shiftCents = 0, styleShiftCents = 0 } = options;
  const { smoothingCutoffHz = 50, smoothingCutoffF0Hz = 20, smoothing = true } = options;
  const { settings, frameUnits } = voice;
  const frameSeconds = settings.framePeriodMs / 1000;
  requireChoice('The post-filter', postFilter, POST_FILTERS);
  requireRange('The voicing threshold', vuvThreshold, 0, 1);
  if (postFilter === 'merlin' && isMel(voice)) {
    throw new InputError(
      `The merlin post-filter needs mel-cepstra, which "${settings.name}" lacks.`,
    );
  }
  const counts = frameCounts(timed, frameUnits);
  const phonemes = perFrame(timed.map(phonemeOf), counts);
  const streams = splitStreams(voice, features, phonemes.length);
  let { spectrum, lf0, vuv, bap } = streams;

  if (postFilter === 'gv' || postFilter === 'nnsvs') {
    const isSung = perFrame(
      timed.map((label) => pitchOf(label) >= 0),
      counts,
    );
    spectrum = scaleVariance(spectrum, isSung, voice.statistics.globalVariance, {
      first: isMel(voice) ? 0 : 2,
      limit: settings.acoustic.gvLimit,
    });
  }
  if (postFilter === 'nnsvs') spectrum = await learnedFilter(voice, spectrum);
  if (options.forceFixVuv) vuv = fixVoicing(voice, vuv, phonemes);

  const score = scoreLogHz(timed, frameUnits);
  const base = (t: number): number => (settings.acoustic.relativeF0 ? score[t]! : 0);
  lf0 = bridgeGaps(
    lf0.map((value, t) =>
      vuv[t]! < vuvThreshold ? NaN : value + base(t) - styleShiftCents * CENT,
    ),
    score[0]!,
  );
  if (!options.singerPitch) lf0 = tune(lf0, score, timed, counts, frameSeconds);

  if (options.fillSilenceToRest) {
    const isLongRest = timed.map(
      (label, i) => isSilence(phonemeOf(label)) && counts[i]! * frameSeconds > LONG_REST_SECONDS,
    );
    const fade = fadeOf(perFrame(isLongRest, counts));
    spectrum = fadeTo(spectrum, fade, (index) => (index === 0 || isMel(voice) ? SILENT_LOG : 0));
    bap = fadeTo(bap, fade, () => 0);
  }
  const vibrato = vibratoCents(streams.vibrato, frameSeconds);
  lf0 = lf0.map((value, t) => {
    const cents = typeof shiftCents === 'number' ? shiftCents : shiftCents(t * frameSeconds);
    return value + (cents + (vibrato[t] ?? 0)) * CENT;
  });
  if (postFilter === 'merlin') spectrum = sharpenFormants(spectrum, settings.sampleRate);

  if (smoothing && lf0.length > MOST_UNSMOOTHED_FRAMES) {
    const [slow, fast] = [smoothingCutoffF0Hz, smoothingCutoffHz].map((cutoffHz) => {
      requireRange('A smoothing cutoff in Hz', cutoffHz, 1, Math.ceil(0.5 / frameSeconds) - 1);
      return lowPass(cutoffHz, 1 / frameSeconds);
    });
    lf0 = zeroPhase(slow!, lf0);
    spectrum = mapColumns(spectrum, (track) => zeroPhase(fast!, track));
    bap = mapColumns(bap, (track) => zeroPhase(fast!, track));
  }
  return { spectrum, lf0, vuv, bap: bap.map((row) => row.map((db) => clamp(db, -60, 0))) };
}
