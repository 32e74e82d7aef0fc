import type { FrameOutline, View } from '@rima/contracts';
import { apiUrl, get } from '../api/client';

/**
 * Fetches a frame's picture and its outline together. It only ever seeks and never plays: a playing
 * video drops frames, and does not say for certain which one it shows.
 */
export class FrameSource {
  /** Holds the picture of the frame that `load` last resolved for. */
  readonly video = document.createElement('video');
  private readonly opened: Promise<void>;
  private readonly outlineFiles = new Map<number, Promise<FrameOutline[]>>();

  constructor(
    /** The path of the analysis's files in the API. */
    private readonly folder: string,
    private readonly view: View,
  ) {
    Object.assign(this.video, { muted: true, playsInline: true, preload: 'auto' });
    this.opened = this.next('loadeddata');
    this.video.src = apiUrl(`${folder}/preview.mp4`);
  }

  /** One call at a time. */
  async load(index: number): Promise<FrameOutline | undefined> {
    const { framesPerOutlineFile } = this.view;
    const file = Math.floor(index / framesPerOutlineFile);
    const [outlines] = await Promise.all([this.outlines(file), this.seek(index)]);
    return outlines[index % framesPerOutlineFile];
  }

  close(): void {
    this.video.removeAttribute('src');
    this.video.load();
  }

  private async seek(index: number): Promise<void> {
    await this.opened;
    const seeked = this.next('seeked');
    // The middle of the frame's time, where rounding cannot reach its neighbours.
    this.video.currentTime = (index + 0.5) / this.view.previewFps;
    await seeked;
  }

  private outlines(file: number): Promise<FrameOutline[]> {
    const outlines = this.outlineFiles.get(file) ?? get(`${this.folder}/outlines-${file}.json`);
    this.outlineFiles.set(file, outlines);
    return outlines;
  }

  private next(event: 'loadeddata' | 'seeked'): Promise<void> {
    return new Promise((resolve, reject) => {
      const fail = (): void =>
        reject(
          new Error(
            'The video cannot be shown: the server does not answer, or this browser plays no H.264.',
          ),
        );
      if (this.video.error) fail();
      this.video.onerror = fail;
      this.video.addEventListener(event, () => resolve(), { once: true });
    });
  }
}
