import { bandAperiodicity } from './aperiodicity.js';
import { bandCount, spreadBands } from './bands.js';
import { logEnvelopes } from './envelope.js';
import { type F0Options, trackF0 } from './f0/track.js';
import { FRAME_SECONDS, type Framing, hopOf } from './frames.js';
import { COEFFICIENTS, melCoder, melDecoder } from './mel-cepstrum.js';
import { checkRows, render } from './synthesis.js';

/** A sound as the vocoder codes it, with one entry for each frame. */
export interface Features<Row = ArrayLike<number>> extends Framing {
  /** Hz, and 0 where unvoiced. */
  readonly f0: Row;
  /** The spectral envelope, as mel-cepstra. */
  readonly mgc: readonly Row[];
  /** Band aperiodicity in dB, from −60 to 0. */
  readonly bap: readonly Row[];
}

export interface AnalysisOptions extends F0Options {
  /** Of each mel-cepstrum, with coefficient 0; 60 unless given. */
  readonly coefficients?: number;
  /** A contour to use in place of the tracker's. */
  readonly f0?: ArrayLike<number>;
}

/** Codes a sound, whose full scale is ±1. */
export function analyze(
  samples: ArrayLike<number>,
  sampleRate: number,
  options: AnalysisOptions = {},
): Required<Features<Float64Array>> {
  const framing = { sampleRate, frameSeconds: options.frameSeconds ?? FRAME_SECONDS };
  const sound = new Float64Array(samples);
  const f0 = options.f0 ? new Float64Array(options.f0) : trackF0(sound, sampleRate, options);
  const envelopeOf = logEnvelopes(sound, f0, framing);
  const code = melCoder(sampleRate, options.coefficients ?? COEFFICIENTS);
  const mgc = Array.from(f0, (_, frame) => code(envelopeOf(frame)));
  return { ...framing, f0, mgc, bap: bandAperiodicity(sound, f0, framing) };
}

/** Sound from coded features, one frame's length for each frame. The same input gives the same sound. */
export function synthesize(features: Features): Float64Array {
  const { f0, mgc, bap, sampleRate } = features;
  hopOf(features);
  checkRows(mgc, 'mel-cepstrum', f0.length);
  checkRows(bap, 'band aperiodicity', f0.length, bandCount(sampleRate));
  const decode = melDecoder(sampleRate);
  return render(f0, features, (frame, power, noise) => {
    decode(mgc[frame]!, power);
    spreadBands(bap[frame]!, sampleRate, noise);
  });
}
