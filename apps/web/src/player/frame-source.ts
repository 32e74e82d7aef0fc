import type { Film, FrameOutline, View } from '@rima/contracts';
import { get } from '../api/client';
import { Pieces, RemoteFile } from './pieces';

export interface Frame {
  readonly index: number;
  readonly picture: ImageBitmap;
  readonly outline?: FrameOutline;
}

/** Each frame is a picture of its own, since a browser's video does not say for certain which frame it shows. */
export class FrameSource {
  private readonly offsets = [0];
  private readonly pictures: RemoteFile;
  private readonly outlines: Pieces<FrameOutline[]>;

  /** @param folder The path of the files in the API. */
  constructor(
    folder: string,
    { sizes }: Film,
    private readonly view?: View,
  ) {
    for (const size of sizes) this.offsets.push(this.offsets.at(-1)! + size);
    this.pictures = new RemoteFile(`${folder}/frames.bin`, this.offsets.at(-1)!);
    this.outlines = new Pieces((number) => get(`${folder}/outlines-${number}.json`));
  }

  async load(index: number): Promise<Frame> {
    const [bytes, outline] = await Promise.all([
      this.pictures.read(this.offsets[index]!, this.offsets[index + 1]!),
      this.outlineAt(index),
    ]);
    return {
      index,
      outline,
      picture: await createImageBitmap(new Blob([bytes], { type: 'image/jpeg' })),
    };
  }

  prefetch(index: number, frames: number): void {
    const end = Math.min(index + frames, this.offsets.length - 1);
    this.pictures.prefetch(this.offsets[index]!, this.offsets[end]!);
    // A failure shows when the frame is loaded.
    this.outlineAt(end - 1).catch(() => undefined);
  }

  private async outlineAt(index: number): Promise<FrameOutline | undefined> {
    if (!this.view) return undefined;
    const { framesPerOutlineFile: size } = this.view;
    return (await this.outlines.get(Math.floor(index / size)))[index % size];
  }
}
