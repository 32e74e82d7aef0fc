import { InputError } from '@rima/contracts';
import { seededRandom } from '@rima/signal';
import { synthesize } from '@rima/vocoder';
import { isMel, type Streams } from '../acoustic/streams.js';
import { requireChoice, requireRange } from '../numbers.js';
import { toMatrix } from '../voice/network.js';
import type { Voice } from '../voice/voice.js';

const VOCODERS = ['world', 'pwg', 'usfgan', 'auto'] as const;

export interface VocoderOptions {
  /** `world` unless given. `auto` is the voice's own neural one, or else `world`. */
  readonly vocoder?: (typeof VOCODERS)[number];
  /** 0.5 unless given. */
  readonly vuvThreshold?: number;
}

/** @throws InputError, naming the vocoder, if the voice cannot sing through it. */
export function chooseVocoder(voice: Voice, wanted: VocoderOptions['vocoder'] = 'world'): string {
  requireChoice('The vocoder', wanted, VOCODERS);
  const { name, vocoder: own } = voice.settings;
  const usable = [...(isMel(voice) ? [] : ['world']), ...(own ? [own] : [])];
  const chosen = wanted === 'auto' ? (own ?? 'world') : wanted;
  if (usable.includes(chosen)) return chosen;
  throw new InputError(
    `The voice "${name}" has no ${chosen} vocoder. It has ${usable.join(' and ') || 'none'}.`,
  );
}

export const f0Of = ({ lf0, vuv }: Streams, vuvThreshold = 0.5): Float64Array =>
  lf0.map((logHz, t) => (vuv[t]! < vuvThreshold ? 0 : Math.exp(logHz)));

async function runNeural(voice: Voice, streams: Streams, f0: Float64Array): Promise<Float64Array> {
  const [network, { mean, scale }] = [voice.networks.vocoder!, voice.statistics.vocoder!];
  const length = Math.round(
    (f0.length * voice.settings.sampleRate * voice.settings.framePeriodMs) / 1000,
  );
  const rows = streams.spectrum.map((row, t) =>
    Float64Array.of(...row, streams.lf0[t]!, Number(f0[t]! > 0), ...streams.bap[t]!),
  );
  const random = seededRandom(1);
  const [sound] = await network.run({
    features: () => toMatrix(rows, (value, i) => (value - mean[i]!) / scale[i]!),
    f0: () => ({ values: new Float32Array(f0), width: 1 }),
    noise: () => ({ values: new Float32Array(length).map(() => random.normal()), width: 1 }),
  });
  if (sound!.length === length) return new Float64Array(sound!);
  throw new InputError(`${network.path} gave ${sound!.length} samples, not ${length}.`);
}

/** Stage 6: streams in, samples out, at the voice's rate and with a full scale of ±1. */
export async function predictWaveform(
  voice: Voice,
  streams: Streams,
  { vocoder, vuvThreshold = 0.5 }: VocoderOptions = {},
): Promise<Float64Array> {
  requireRange('The voicing threshold', vuvThreshold, 0, 1);
  const f0 = f0Of(streams, vuvThreshold);
  if (chooseVocoder(voice, vocoder) !== 'world') return runNeural(voice, streams, f0);
  const { sampleRate, framePeriodMs } = voice.settings;
  const frameSeconds = framePeriodMs / 1000;
  return synthesize({ f0, mgc: streams.spectrum, bap: streams.bap, sampleRate, frameSeconds });
}
