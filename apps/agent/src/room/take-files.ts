import { writeFile } from 'node:fs/promises';
import { InputError, type Box, type FrameRange } from '@rima/contracts';
import { encodeVideo, release, writePng, writeWav, type Raster } from '@rima/media';
import type { Draft } from '@rima/spool';
import { z } from 'zod';
import { FEWEST_FRAMES } from '../settings.js';
import type { Capture, Recorder } from './recorder.js';

const SMALLEST_SIDE = 16;
const count = z.int().min(0);

export const selectionSchema = z.strictObject({
  range: z.strictObject({ start: count, end: count }).optional(),
  region: z.strictObject({ x: count, y: count, width: count, height: count }).optional(),
  snapshots: z.array(count).max(10, 'A take has 10 snapshots at most').optional(),
});
export type Selection = z.infer<typeof selectionSchema>;

/** Fills in the whole take for what was not chosen. */
export function fitSelection({ frames, format }: Capture, chosen: Selection): Required<Selection> {
  const { width, height } = format;
  const { range = { start: 0, end: frames }, region = { x: 0, y: 0, width, height } } = chosen;
  const snapshots = [...new Set(chosen.snapshots)];
  if (range.end > frames || range.end - range.start < FEWEST_FRAMES) {
    throw new InputError(`Choose ${FEWEST_FRAMES} or more of the take's ${frames} frames.`);
  }
  const isInside = region.x + region.width <= width && region.y + region.height <= height;
  if (!isInside || Math.min(region.width, region.height) < SMALLEST_SIDE) {
    throw new InputError(
      `Choose a region within the picture of ${width} × ${height}, with sides of ${SMALLEST_SIDE} pixels or more.`,
    );
  }
  if (snapshots.some((frame) => frame >= frames)) {
    throw new InputError(`A snapshot must be one of the take's ${frames} frames.`);
  }
  return { range, region, snapshots };
}

function crop(pixels: Uint8Array, { format }: Capture, { x, y, width, height }: Box): Raster {
  const rowBytes = width * format.channels;
  const data = new Uint8Array(rowBytes * height);
  for (let row = 0; row < height; row++) {
    const start = ((y + row) * format.width + x) * format.channels;
    data.set(pixels.subarray(start, start + rowBytes), row * rowBytes);
  }
  release(pixels);
  return { width, height, data };
}

/** In OpenHSV's format. The analysis counts the frames back from the sound's last pulse by it. */
function sidecarOf(take: Capture, range: FrameRange, region: Box, isReplay: boolean): object {
  const { name, fps, exposureUs } = take.format;
  return {
    ...(isReplay && { Synthetic: 'Made by the replay camera. No person was recorded.' }),
    ...(take.audio && { Audio: { 'Sample Rate [Hz]': take.audio.sampleRate } }),
    Video: {
      'Frames per second [Hz]': fps,
      'Exposure time [us]': exposureUs,
      'Start frame': range.start + 1,
      'End frame': range.end,
      'Total frames recorded': take.frames,
      'Frames before trigger': take.frames,
    },
    Camera: { Name: name, 'Saved region': region },
  };
}

/** Streams the frames from the camera into the encoder. No name or content holds an identity. */
export async function writeTake(
  draft: Draft,
  recorder: Recorder,
  take: Capture,
  { range, region, snapshots }: Required<Selection>,
  { lossless, onShare }: { lossless: boolean; onShare: (share: number) => void },
): Promise<void> {
  async function* frames(): AsyncGenerator<Raster> {
    for (let frame = range.start; frame < range.end; frame++) {
      const picture = crop(await recorder.frameOf(take, frame), take, region);
      yield picture;
      release(picture.data);
      onShare((frame + 1 - range.start) / (range.end - range.start));
    }
  }
  const video = draft.file('video', 'take.mp4');
  await encodeVideo(video, frames(), { fps: take.format.fps, lossless }).catch((error: Error) => {
    if (!/No space left|quota exceeded/i.test(error.message)) throw error;
    throw Object.assign(error, { code: 'ENOSPC' });
  });
  if (take.audio) await writeWav(draft.file('audio', 'take.wav'), take.audio);
  const sidecar = sidecarOf(take, range, region, recorder.camera.kind === 'replay');
  await writeFile(draft.file('sidecar', 'take.meta'), JSON.stringify(sidecar, null, 2));
  for (const frame of snapshots) {
    const data = await recorder.frameOf(take, frame);
    await writePng(draft.file('snapshot', `snapshot-${frame}.png`), { ...take.format, data });
  }
}
