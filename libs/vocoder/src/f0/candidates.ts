import { Fourier, RealFourier } from '@rima/signal';

/** Pitch is sought in the sound at this rate. */
export const RATE_HZ = 8000;
/** Samples from one set of candidates to the next. */
export const STRIDE = 32;

const CHANNELS_PER_OCTAVE = 5;
/** A filter's standard deviation, as a share of its centre frequency. */
const BANDWIDTH = 0.22;
const BLOCK = 8192;
const POINTS = BLOCK / STRIDE;
/** Points at each end of a block, which the lowest filter wraps round. */
const MARGIN = 24;

interface Channel {
  readonly hz: number;
  readonly firstBin: number;
  readonly gains: Float64Array;
}

function filterBank(floorHz: number, ceilingHz: number): Channel[] {
  const count = Math.ceil(Math.log2(ceilingHz / floorHz) * CHANNELS_PER_OCTAVE) + 3;
  return Array.from({ length: count }, (_, channel) => {
    const hz = floorHz * 2 ** ((channel - 1) / CHANNELS_PER_OCTAVE);
    const centre = (hz * BLOCK) / RATE_HZ;
    const firstBin = Math.ceil(centre * (1 - 4 * BANDWIDTH));
    const lastBin = Math.min(BLOCK / 2, Math.floor(centre * (1 + 4 * BANDWIDTH)));
    const gains = new Float64Array(lastBin - firstBin + 1).map((_, i) =>
      Math.exp(-0.5 * ((firstBin + i - centre) / (BANDWIDTH * centre)) ** 2),
    );
    return { hz, firstBin, gains };
  });
}

/** The instantaneous frequency of a filter's output. Folding the spectrum skips unused samples. */
function outputHz(spectrum: Float64Array, channel: Channel, fourier: Fourier): Float64Array {
  const band = new Float64Array(2 * POINTS);
  const weighted = new Float64Array(2 * POINTS);
  for (let i = 0; i < channel.gains.length; i++) {
    const bin = channel.firstBin + i;
    for (let part = 0; part < 2; part++) {
      const value = spectrum[2 * bin + part]! * channel.gains[i]!;
      band[2 * (bin % POINTS) + part]! += value;
      weighted[2 * (bin % POINTS) + part]! += (value * bin * RATE_HZ) / BLOCK;
    }
  }
  const [output, slope] = [fourier.inverse(band), fourier.inverse(weighted)];
  const hz = new Float64Array(POINTS);
  for (let i = 0; i < POINTS; i++) {
    const [re, im] = [output[2 * i]!, output[2 * i + 1]!];
    hz[i] = (re * slope[2 * i]! + im * slope[2 * i + 1]!) / (re * re + im * im);
  }
  return hz;
}

/**
 * For every `STRIDE` samples, the rising frequencies on which neighbouring band-pass filters agree.
 * Filters as wide as these isolate only the lowest harmonics.
 *
 * References: Morise (2017), Interspeech, 2321-2325; Kawahara et al. (1999), Eurospeech, 2781-2784.
 */
export function candidatesIn(sound: Float64Array, floorHz: number, ceilingHz: number): number[][] {
  const channels = filterBank(floorHz, ceilingHz);
  const [block, short] = [new RealFourier(BLOCK), new Fourier(POINTS)];
  const candidates: number[][] = [];
  while (candidates.length * STRIDE < sound.length + 2 * STRIDE) {
    const first = (candidates.length - MARGIN) * STRIDE;
    block.values
      .fill(0)
      .set(sound.subarray(Math.max(0, first), first + BLOCK), Math.max(0, -first));
    block.forward();
    const outputs = channels.map((channel) => outputHz(block.spectrum, channel, short));
    for (let point = MARGIN; point < POINTS - MARGIN; point++) {
      const found: number[] = [];
      for (let i = 1; i < channels.length; i++) {
        const [low, high] = [channels[i - 1]!.hz, channels[i]!.hz];
        const [above, below] = [outputs[i - 1]![point]! - low, high - outputs[i]![point]!];
        if (above >= 0 && below > 0) found.push(low + ((high - low) * above) / (above + below));
      }
      candidates.push(found);
    }
  }
  return candidates;
}
