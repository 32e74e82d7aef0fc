import { clamp, nextPowerOfTwo, realFouriers, sincAt } from '@rima/signal';
import { BAND_HZ, bandCount, LOWEST_DB } from './bands.js';
import { checkF0, checkFinite, f0At, type Framing, hopOf, voicedRuns } from './frames.js';

/** A Hann window of four periods leaks nothing into the bins midway between harmonics. */
const PERIODS = 4;
const SINC_DEPTH = 12;

/** A voiced run sampled evenly in phase, and where each frame's window begins in it. */
function straighten(
  samples: ArrayLike<number>,
  f0: ArrayLike<number>,
  { start, end }: { start: number; end: number },
  { sampleRate, hop, perPeriod }: { sampleRate: number; hop: number; perPeriod: number },
): { steady: number[]; firsts: number[] } {
  const half = (PERIODS * perPeriod) / 2;
  const stepAt = (position: number): number =>
    sampleRate / f0At(f0, start, end, position / hop) / perPeriod;
  const steady: number[] = [];
  const firsts: number[] = [];
  let position = start * hop - (half + 1) * stepAt(start * hop);
  while (firsts.length < end - start || steady.length < firsts.at(-1)! + 2 * half) {
    while (firsts.length < end - start && position >= (start + firsts.length) * hop) {
      firsts.push(steady.length - half);
    }
    const inside = position >= 0 && position <= samples.length - 1;
    steady.push(inside ? sincAt(samples, position, SINC_DEPTH) : 0);
    position += stepAt(position);
  }
  return { steady, firsts };
}

/**
 * For each frame, the noise's share of the power in each band, in dB from −60 to 0. Unvoiced frames
 * are 0 dB. Time is warped until F0 is constant, so that vibrato does not count as noise; what then
 * lies midway between the harmonics is noise.
 *
 * Reference: Kawahara, Estill & Fujimura (2001), MAVEBA, 59-64.
 */
export function bandAperiodicity(
  samples: ArrayLike<number>,
  f0: ArrayLike<number>,
  framing: Framing,
): Float64Array[] {
  const { sampleRate } = framing;
  const hop = hopOf(framing);
  checkFinite(samples, 'The sound');
  checkF0(f0, sampleRate);
  const bap = Array.from({ length: f0.length }, () => new Float64Array(bandCount(sampleRate)));
  const fourierOf = realFouriers();
  for (const run of voicedRuns(f0)) {
    let lowestHz = Infinity;
    for (let frame = run.start; frame < run.end; frame++) lowestHz = Math.min(lowestHz, f0[frame]!);
    const perPeriod = nextPowerOfTwo(sampleRate / lowestHz);
    const { steady, firsts } = straighten(samples, f0, run, { sampleRate, hop, perPeriod });
    const fourier = fourierOf(PERIODS * perPeriod);
    const { size, values, spectrum } = fourier;
    const window = values.map((_, i) => Math.sin((Math.PI * i) / size) ** 2);
    const power = (bin: number): number => spectrum[2 * bin]! ** 2 + spectrum[2 * bin + 1]! ** 2;
    firsts.forEach((first, i) => {
      for (let n = 0; n < size; n++) values[n] = steady[first + n]! * window[n]!;
      fourier.forward();
      const [hz, bands] = [f0[run.start + i]!, bap[run.start + i]!];
      for (let band = 0; band < bands.length; band++) {
        const lowest = Math.max(1, Math.round(((band + 0.5) * BAND_HZ) / hz));
        const highest = Math.min(((band + 1.5) * BAND_HZ) / hz, sampleRate / 2 / hz - 0.5);
        let [noise, total] = [0, 0];
        for (let bin = PERIODS * lowest; bin <= PERIODS * highest; bin += PERIODS) {
          const between = (power(bin - 2) + power(bin + 2)) / 2;
          noise += PERIODS * between;
          total += power(bin - 1) + power(bin) + power(bin + 1) + between;
        }
        bands[band] = total > 0 ? clamp(10 * Math.log10(noise / total), LOWEST_DB, 0) : 0;
      }
    });
  }
  return bap;
}
