import { mean, standardDeviation, sum } from '@rima/signal';
import { fromMelCepstra } from '@rima/vocoder';
import { mapColumns, type Rows } from '../numbers.js';
import { toMatrix } from '../voice/network.js';
import { toRows, type Voice } from '../voice/voice.js';

const MERLIN_WEIGHT = 1.4;

/**
 * Widens each coefficient from `first` on, over the chosen frames, to the variance that it had in
 * training, but by no more than `limit` times: a song on one vowel rightly varies little.
 *
 * Reference: Silén, Helander, Nurminen & Gabbouj (2012), Interspeech, 1436-1439.
 */
export function scaleVariance(
  rows: Rows,
  isChosen: readonly boolean[],
  variances: readonly number[],
  { first = 2, limit = Infinity } = {},
): Rows {
  return mapColumns(rows, (track, index) => {
    const chosen = track.filter((_, t) => isChosen[t]);
    const spread = chosen.length > 1 ? standardDeviation(chosen, true) : 0;
    if (index < first || spread < 1e-9) return track;
    const [centre, gain] = [mean(chosen), Math.min(limit, Math.sqrt(variances[index]!) / spread)];
    return track.map((value, t) => (isChosen[t] ? centre + (value - centre) * gain : value));
  });
}

/** Sharpens the formants of mel-cepstra, and keeps each frame's energy. */
export function sharpenFormants(mgc: Rows, sampleRate: number): Rows {
  return mgc.map((row) => {
    const sharp = row.map((value, index) => (index < 2 ? value : MERLIN_WEIGHT * value));
    const [before, after] = fromMelCepstra([row, sharp], sampleRate).map(
      (power) => sum(power) - (power[0]! + power.at(-1)!) / 2,
    );
    sharp[0]! += Math.log(before! / after!) / 2;
    return sharp;
  });
}

/** The voice's postfilter.onnx, if it has one. */
export async function learnedFilter(voice: Voice, rows: Rows): Promise<Rows> {
  const [network, statistics] = [voice.networks.postfilter, voice.statistics.postfilter];
  if (!network || !statistics) return rows;
  const { mean, scale } = statistics;
  const [output] = await network.run({
    features: () => toMatrix(rows, (value, i) => (value - mean[i]!) / scale[i]!),
  });
  return toRows(
    network,
    output!,
    [rows.length, mean.length],
    (value, i) => value * scale[i]! + mean[i]!,
  );
}
