import { writeFile } from 'node:fs/promises';
import { InputError } from '@rima/contracts';
import { readInput } from './files.js';
import { MOST_SECONDS } from './labels.js';
import type { Rows } from './numbers.js';
import { requireWorld, type PhraseFeatures } from './phrases.js';
import type { Design } from './voice/design.js';

const BYTES = 8;

function pack(rows: Rows): Buffer {
  const bytes = Buffer.alloc(BYTES * rows.length * (rows[0]?.length ?? 0));
  let at = 0;
  for (const row of rows) for (const value of row) at = bytes.writeDoubleLE(value, at);
  return bytes;
}

/** Writes STEM.f0, STEM.mgc and STEM.bap: little-endian float64, frame after frame, with no header. */
export async function writeFeatureFiles(
  stem: string,
  { f0, mgc, bap }: PhraseFeatures,
): Promise<void> {
  await writeFile(`${stem}.f0`, pack([f0]));
  await writeFile(`${stem}.mgc`, pack(mgc));
  await writeFile(`${stem}.bap`, pack(bap));
}

/** Reads them, with the sizes of a voice. */
export async function readFeatureFiles(stem: string, design: Design): Promise<PhraseFeatures> {
  requireWorld(design);
  const { acoustic, framePeriodMs } = design.settings;
  let frames: number | undefined;
  const read = async (kind: string): Promise<Float64Array[]> => {
    const path = `${stem}.${kind}`;
    const bytes = await readInput(path, 'feature');
    const width = acoustic.streams.find(({ name }) => name === kind)?.size ?? 1;
    frames ??= Math.floor(bytes.length / BYTES);
    if (frames * framePeriodMs > 1000 * MOST_SECONDS) {
      throw new InputError(`${path} lasts over ${MOST_SECONDS} s, which is the limit.`);
    }
    if (bytes.length !== frames * width * BYTES) {
      throw new InputError(
        `${path} has ${bytes.length} bytes, but ${frames} frames of ${width} float64 take ${frames * width * BYTES}.`,
      );
    }
    return Array.from({ length: frames }, (_, t) =>
      new Float64Array(width).map((_, i) => {
        const value = bytes.readDoubleLE(BYTES * (t * width + i));
        if (Number.isFinite(value) && (kind !== 'f0' || value >= 0)) return value;
        throw new InputError(`${path} holds ${value} in frame ${t}.`);
      }),
    );
  };
  const f0 = Float64Array.from(await read('f0'), ([hz]) => hz!);
  return { f0, mgc: await read('mgc'), bap: await read('bap') };
}
