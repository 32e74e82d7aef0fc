import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Size, SoftMask } from '@rima/contracts';
import { encodeMaskFile, openMaskFile } from '@rima/segmentation';
import type { ModelInfo, Segmentation } from '@rima/segmentation';
import type { Selection } from './selection.js';

const [MASKS, REST] = ['network.rmsk', 'network.json'];
export const SEGMENTATION_FILES = [MASKS, REST];

/** What the network made of a selection, before any judgement or correction. */
export interface NetworkOutput extends Segmentation {
  readonly selection: Selection;
  readonly model: ModelInfo;
  readonly runtime: string;
}

/** Stores it without loss; returns the files' names. */
export async function writeSegmentation(
  { video, network }: { readonly video: Size; readonly network: NetworkOutput },
  folder: string,
): Promise<string[]> {
  const { masks, ...rest } = network;
  const firstFrame = rest.selection.frames.start;
  await writeFile(join(folder, MASKS), encodeMaskFile(masks, { ...video, firstFrame }));
  await writeFile(join(folder, REST), JSON.stringify(rest));
  return SEGMENTATION_FILES;
}

export async function readSegmentation(folder: string): Promise<NetworkOutput> {
  const rest = JSON.parse(await readFile(join(folder, REST), 'utf8')) as NetworkOutput;
  const file = await openMaskFile(join(folder, MASKS));
  try {
    const masks: SoftMask[] = [];
    for (let i = 0; i < file.frames; i++) masks.push((await file.read(file.firstFrame + i))!);
    return { ...rest, masks };
  } finally {
    await file.close();
  }
}
