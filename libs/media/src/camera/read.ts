import { InputError, type FrameRange } from '@rima/contracts';
import type { Camera } from './camera.js';
import type { Samples } from './samples.js';

const AHEAD = { bytes: 32 * 1024 * 1024, frames: 8 };

function requireLikeFirst(camera: Camera, frame: number, { width, height, data }: Samples): void {
  if (
    width === camera.width &&
    height === camera.height &&
    data.BYTES_PER_ELEMENT === Math.ceil(camera.bits / 8)
  )
    return;
  throw new InputError(
    `${camera.nameOf?.(frame) ?? `Frame ${frame}`} differs from the first frame in size or depth: it is ${width}×${height} ` +
      `in ${8 * data.BYTES_PER_ELEMENT} bits, not ${camera.width}×${camera.height} in ${8 * Math.ceil(camera.bits / 8)}.`,
  );
}

/** Every `step`th frame of the range, in order, read a few ahead. */
export async function* readCamera(
  camera: Camera,
  { start, end }: FrameRange,
  step = 1,
): AsyncGenerator<Samples> {
  if (end > camera.frames)
    throw new RangeError(`There are only ${camera.frames} frames, not ${end}`);
  const ahead = Math.min(AHEAD.frames, Math.ceil(AHEAD.bytes / (6 * camera.width * camera.height)));
  const reader = await camera.open();
  const pending: Promise<Samples>[] = [];
  try {
    for (let frame = start, next = start; frame < end; frame += step) {
      for (; next < end && pending.length < ahead; next += step) {
        const reading = reader.read(next);
        // A failure is thrown in its turn.
        reading.catch(() => undefined);
        pending.push(reading);
      }
      const samples = await pending.shift()!;
      requireLikeFirst(camera, frame, samples);
      yield samples;
    }
  } finally {
    await Promise.allSettled(pending);
    await reader.close();
  }
}
