import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, type Result } from '@rima/contracts';
import { readFrames, writePng, type VideoInfo } from '@rima/media';
import { rasterizeMask } from '@rima/segmentation';
import type { Masks } from './result-folder.js';

/**
 * Writes `N.png`, `N_seg.png` and `N.meta` for each frame N. A frame in which the glottis is out of
 * view is left out, since its empty mask would teach a network that this is a closed glottis.
 */
export async function writeBagls(
  folder: string,
  { masks, frames, width, height }: Masks,
  { result, video, signal }: { result?: Result; video?: VideoInfo; signal?: AbortSignal },
): Promise<string[]> {
  if ((await readdir(folder)).some((name) => /^\d+(_seg)?\.(png|meta)$/i.test(name)))
    throw new InputError(`${folder} holds numbered pictures already. Choose another --out.`);
  const sha256 = result?.provenance.inputs.find(({ role }) => role === 'video')?.sha256;
  const pictures = video && readFrames(video, { frames, signal });
  const names = [];
  try {
    for (const [i, mask] of masks.entries()) {
      signal?.throwIfAborted();
      const picture = await pictures?.next();
      if (!mask) continue;
      const frame = frames.start + i;
      const meta = {
        'Video Id': sha256?.slice(0, 16),
        Frame: frame,
        'Sampling rate (Hz)': result?.recording?.fps,
        'Video resolution (px, HxW)': [height, width],
        Color: false,
      };
      await Promise.all([
        picture && !picture.done && writePng(join(folder, `${frame}.png`), picture.value),
        writePng(join(folder, `${frame}_seg.png`), rasterizeMask(mask, { width, height })),
        writeFile(join(folder, `${frame}.meta`), `${JSON.stringify(meta, null, 2)}\n`),
      ]);
      names.push(...(picture ? [`${frame}.png`] : []), `${frame}_seg.png`, `${frame}.meta`);
    }
    // The decoder tells of damage only at its end.
    await pictures?.next();
  } finally {
    await pictures?.return(undefined);
  }
  return names;
}
