import FFT from 'fft.js';

/**
 * Transforms between real values and half a spectrum, for inner loops: nothing is allocated, and
 * each call overwrites the other of its two arrays. The size is a power of two.
 */
export class RealFourier {
  readonly values: Float64Array;
  /** Bins 0 to size / 2, as real and imaginary parts in turn. What follows them is scratch. */
  readonly spectrum: Float64Array;
  private readonly plan: FFT;

  constructor(readonly size: number) {
    this.plan = new FFT(size);
    this.values = new Float64Array(size);
    this.spectrum = new Float64Array(2 * size);
  }

  forward(): void {
    this.plan.realTransform(this.spectrum, this.values);
  }

  /** Divides by the size, and spoils the spectrum. The Hartley transform is its own inverse. */
  inverse(): void {
    this.hartley(1);
    this.forward();
    this.hartley(1 / this.size);
  }

  private hartley(scale: number): void {
    const { size, values, spectrum } = this;
    values[0] = spectrum[0]! * scale;
    values[size >> 1] = spectrum[size]! * scale;
    for (let k = 1; k < size >> 1; k++) {
      values[k] = (spectrum[2 * k]! - spectrum[2 * k + 1]!) * scale;
      values[size - k] = (spectrum[2 * k]! + spectrum[2 * k + 1]!) * scale;
    }
  }
}

/** Gives one transform for each size, made when first asked for. */
export function realFouriers(): (size: number) => RealFourier {
  const made = new Map<number, RealFourier>();
  return (size) => {
    if (!made.has(size)) made.set(size, new RealFourier(size));
    return made.get(size)!;
  };
}
