import type { Size } from '@rima/contracts';

/** The pixel indices of each group above the threshold that touches, also by a corner. */
export function findBlobs(
  values: Float32Array,
  { width, height }: Size,
  threshold: number,
): number[][] {
  const seen = new Uint8Array(values.length);
  const blobs: number[][] = [];
  for (let start = 0; start < values.length; start++) {
    if (seen[start] || !(values[start]! > threshold)) continue;
    seen[start] = 1;
    const blob = [start];
    for (const pixel of blob) {
      const x = pixel % width;
      const y = Math.floor(pixel / width);
      for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
        for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
          const next = row * width + column;
          if (seen[next] || !(values[next]! > threshold)) continue;
          seen[next] = 1;
          blob.push(next);
        }
      }
    }
    blobs.push(blob);
  }
  return blobs;
}
