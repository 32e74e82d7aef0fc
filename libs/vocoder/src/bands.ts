import { clamp } from '@rima/signal';
import { fftSizeFor } from './frames.js';

/** Bands are this wide, and centred on its multiples (Morise 2016, Speech Communication 84). */
export const BAND_HZ = 3000;
export const LOWEST_DB = -60;

/** 3 at 24 kHz, and 5 at 44.1 kHz and above. */
export function bandCount(sampleRate: number): number {
  return clamp(Math.floor(sampleRate / 2 / BAND_HZ) - 1, 1, 5);
}

/** One frame's bands spread over the bins: straight in dB, from −60 at 0 Hz to 0 at the top. */
export function spreadBands(
  bands: ArrayLike<number>,
  sampleRate: number,
  bins: Float64Array,
): void {
  const binHz = sampleRate / 2 / (bins.length - 1);
  let [bin, fromDb] = [0, LOWEST_DB];
  for (let band = 0; band <= bands.length; band++) {
    const last = band === bands.length;
    const fromHz = band * BAND_HZ;
    const toHz = last ? sampleRate / 2 : fromHz + BAND_HZ;
    const toDb = last ? 0 : clamp(bands[band]!, LOWEST_DB, 0);
    const slope = (toDb - fromDb) / (toHz - fromHz);
    const growth = 10 ** ((slope * binHz) / 20);
    let value = 10 ** ((fromDb + slope * (bin * binHz - fromHz)) / 20);
    for (; bin < bins.length && (last || bin * binHz < toHz); bin++, value *= growth) {
      bins[bin] = Math.min(1, value);
    }
    fromDb = toDb;
  }
}

/** Band aperiodicity in dB, as the noise's share of the amplitude (0 to 1) in every bin. */
export function fromBands(bap: readonly ArrayLike<number>[], sampleRate: number): Float64Array[] {
  return bap.map((bands) => {
    const bins = new Float64Array(fftSizeFor(sampleRate) / 2 + 1);
    spreadBands(bands, sampleRate, bins);
    return bins;
  });
}

/** The inverse of `fromBands`: aperiodicity in dB at the centre of each band. */
export function toBands(
  aperiodicity: readonly ArrayLike<number>[],
  sampleRate: number,
): Float64Array[] {
  return aperiodicity.map((bins) =>
    new Float64Array(bandCount(sampleRate)).map((_, band) => {
      const bin = Math.round(((band + 1) * BAND_HZ * 2 * (bins.length - 1)) / sampleRate);
      return clamp(20 * Math.log10(bins[bin]!), LOWEST_DB, 0);
    }),
  );
}
