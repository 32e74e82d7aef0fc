import { setImmediate } from 'node:timers/promises';
import type { GreyImage } from '@rima/contracts';
import type { Grid } from './grid.js';
import type { Network } from './runtime/network.js';
import { sample, samplerOf } from './sampler.js';

/** Larger batches no longer fit the processor's cache, and are slower. */
const BATCH_PIXELS = 64 * 1024;

/** The network's probabilities for each frame, on the grid; zero beyond the frame. */
export async function predict(
  network: Network,
  frames: readonly GreyImage[],
  grid: Grid,
): Promise<Float32Array[]> {
  const pixels = grid.width * grid.height;
  const batchSize = Math.ceil(BATCH_PIXELS / pixels);
  const sampler = samplerOf(grid, frames[0]!);
  const outputs: Promise<Float32Array>[] = [];
  for (let first = 0; first < frames.length; first += batchSize) {
    const batch = frames.slice(first, first + batchSize);
    const input = new Float32Array(batch.length * pixels);
    batch.forEach((frame, i) => sample(sampler, frame, input.subarray(i * pixels)));
    const output = network.run(input, grid);
    outputs.push(output);
    // A failure is thrown below.
    output.catch(() => undefined);
    // The decoder's pipe holds few frames, and it stands still until they are taken.
    await setImmediate();
  }

  const maps = (await Promise.all(outputs)).flatMap((output) =>
    Array.from({ length: output.length / pixels }, (_, i) =>
      output.subarray(i * pixels, (i + 1) * pixels),
    ),
  );
  for (const map of maps) for (const pixel of sampler.beyond) map[pixel] = 0;
  return maps;
}
