import { InputError, type Size } from '@rima/contracts';

export const MAX_SIDE_PX = 8192;
export const MAX_FRAMES = 500_000;
export const COPY_AGAIN = 'Copy or export it again from the original.';

export function damaged(role: string, fault: string): InputError {
  return new InputError(`The ${role} file is damaged: ${fault}. ${COPY_AGAIN}`);
}

export function requireFrameCount(frames: number): void {
  if (frames > MAX_FRAMES) {
    throw new InputError(`The video has more than ${MAX_FRAMES} frames, which is the limit.`);
  }
  if (!(frames >= 1)) throw damaged('video', 'it holds no frame that can be read');
}

export function requireFrameSize({ width, height }: Size): void {
  if (!(width >= 1 && height >= 1)) throw damaged('video', `its frames are ${width}×${height}`);
  if (Math.max(width, height) > MAX_SIDE_PX) {
    throw new InputError(
      `The frames are ${width}×${height}; the limit is ${MAX_SIDE_PX} pixels a side.`,
    );
  }
}
