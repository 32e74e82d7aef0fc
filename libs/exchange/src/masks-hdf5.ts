import { setImmediate } from 'node:timers/promises';
import { setText, writeHdf5 } from './hdf5/write.js';
import { boxOf, sampleMask, type Masks } from './result-folder.js';

const CHUNK_SIDE = 128;

/** The layout is in docs/results.md. Only the chunks that a glottis touches take room. */
export function writeMasksHdf5(
  path: string,
  { masks, frames, width, height }: Masks,
  { fps, signal }: { fps?: number | null; signal?: AbortSignal },
): Promise<void> {
  return writeHdf5(path, async (file) => {
    file.create_attribute('version', 1, [], '<i');
    if (fps) file.create_attribute('fps', fps, [], '<d');
    file.create_dataset({
      name: 'frame',
      data: Int32Array.from(masks, (_, i) => frames.start + i),
    });
    file.create_dataset({
      name: 'in_view',
      data: Uint8Array.from(masks, (mask) => (mask ? 1 : 0)),
    });
    const all = file.create_dataset({
      name: 'masks',
      data: new Uint8Array(),
      shape: [0, height, width],
      maxshape: [masks.length, height, width],
      chunks: [1, Math.min(CHUNK_SIDE, height), Math.min(CHUNK_SIDE, width)],
      compression: 'gzip',
    });
    setText(all, 'meaning', 'Share of the pixel that is glottis, 0 to 255. Over 127 is glottis.');
    all.resize([masks.length, height, width]);
    for (const [i, mask] of masks.entries()) {
      const box = boxOf([mask], { width, height });
      if (!box) continue;
      all.write_slice(
        [
          [i, i + 1],
          [box.y, box.y + box.height],
          [box.x, box.x + box.width],
        ],
        new Uint8Array(sampleMask(mask, box).map((value) => Math.ceil(value - 0.5))),
      );
      await setImmediate(null, { signal });
    }
  });
}
