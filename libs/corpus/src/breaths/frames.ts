import { dotProduct, RealFourier } from '@rima/signal';

const SIZE = 2048;

export const decibels = (meanSquare: number): number =>
  10 * Math.log10(Math.max(1e-20, meanSquare));

/** Measures of the centred frames of a sound, each made when first asked for. */
export class Frames {
  private readonly padded: Float64Array;
  private readonly fourier = new RealFourier(SIZE);
  private readonly window = new Float64Array(SIZE).map(
    (_, i) => Math.sin((Math.PI * i) / SIZE) ** 2,
  );
  private readonly centroids: number[] = [];

  constructor(
    samples: Float64Array,
    private readonly sampleRate: number,
    private readonly hop: number,
  ) {
    this.padded = new Float64Array(samples.length + 2 * SIZE + hop);
    this.padded.set(samples, SIZE / 2);
  }

  /** RMS in dB of full scale. */
  level(frame: number): number {
    const first = frame * this.hop;
    return decibels(dotProduct(this.padded, first, this.padded, first, SIZE) / SIZE);
  }

  /** The mean frequency in Hz, weighted by magnitude. */
  centroid(frame: number): number {
    return (this.centroids[frame] ??= this.measureCentroid(frame * this.hop));
  }

  private measureCentroid(first: number): number {
    const { values, spectrum } = this.fourier;
    for (let i = 0; i < SIZE; i++) values[i] = this.padded[first + i]! * this.window[i]!;
    this.fourier.forward();
    let [moment, total] = [0, 0];
    for (let k = 0; k <= SIZE / 2; k++) {
      const magnitude = Math.sqrt(spectrum[2 * k]! ** 2 + spectrum[2 * k + 1]! ** 2);
      moment += k * magnitude;
      total += magnitude;
    }
    return total > 0 ? (moment / total) * (this.sampleRate / SIZE) : 0;
  }
}
