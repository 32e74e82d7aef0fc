import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { FrameOutline, View } from '@rima/contracts';
import { PREVIEW_FPS, readAudio, writePreview } from '@rima/media';
import type { Analysis, Footage } from '../analysis.js';
import { outlineOf } from './outlines.js';
import { writeVoice } from './voice-file.js';

const FRAMES_PER_OUTLINE_FILE = 250;

const round = (value: number): number => Math.round(100 * value) / 100;
const listed = (values: ArrayLike<number>): (number | null)[] =>
  Array.from(values, (value) => (Number.isNaN(value) ? null : round(value)));

function outlineAt({ masks, sides }: Footage, index: number): FrameOutline {
  const line = sides?.midlines[index];
  return {
    polygons: outlineOf(masks[index] ?? null),
    midline: line
      ? [
          round(line.posterior.x),
          round(line.posterior.y),
          round(line.anterior.x),
          round(line.anterior.y),
        ]
      : null,
  };
}

/** Writes what a page needs to play the video with its outlines; returns the files' names. */
export async function writeViewerFiles(
  { footage, waveform, result }: Analysis,
  folder: string,
  audio?: string,
): Promise<string[]> {
  if (!footage || !waveform) return [];
  const { video, masks, orientation } = footage;
  const { firstFrame, fps, steady, areaPx, leftPx, rightPx } = waveform;
  const view: View = {
    version: 1,
    frames: masks.length,
    firstFrame,
    width: video.width,
    height: video.height,
    fps,
    previewFps: PREVIEW_FPS,
    orientation,
    steadyFrames: steady,
    areaPx: listed(areaPx),
    leftPx: leftPx ? listed(leftPx) : null,
    rightPx: rightPx ? listed(rightPx) : null,
    framesPerOutlineFile: FRAMES_PER_OUTLINE_FILE,
  };
  await writePreview(
    video,
    { start: firstFrame, end: firstFrame + masks.length },
    join(folder, 'preview.mp4'),
  );
  await writeFile(join(folder, 'view.json'), JSON.stringify(view));
  const names = ['preview.mp4', 'view.json'];
  if (result.audio) {
    const { channel, startSeconds } = result.audio;
    await writeVoice(
      join(folder, 'voice.wav'),
      await readAudio(audio ?? video.path),
      channel,
      startSeconds,
    );
    names.push('voice.wav');
  }
  for (let start = 0; start < masks.length; start += FRAMES_PER_OUTLINE_FILE) {
    const length = Math.min(FRAMES_PER_OUTLINE_FILE, masks.length - start);
    names.push(`outlines-${start / FRAMES_PER_OUTLINE_FILE}.json`);
    await writeFile(
      join(folder, names.at(-1)!),
      JSON.stringify(Array.from({ length }, (_, i) => outlineAt(footage, start + i))),
    );
  }
  return names;
}
