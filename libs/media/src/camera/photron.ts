import { basename } from 'node:path';
import { InputError } from '@rima/contracts';
import { findCompanion, stemOf } from '../companions.js';
import { requireFile } from '../container.js';
import { COPY_AGAIN, requireFrameCount, requireFrameSize } from '../limits.js';
import { inOneFile, type Camera } from './camera.js';
import { readPhotronHeader } from './photron-header.js';
import { bytesOfFrame, unpack } from './samples.js';

export function findPhotronHeader(path: string): Promise<string | undefined> {
  return findCompanion(path, ['.cihx', '.cih']);
}

/** Photron's `.mraw`, which holds nothing but frames. */
export async function describeMraw(path: string, named?: string): Promise<Camera> {
  const size = await requireFile(path, 'video');
  const headerPath = named ?? (await findPhotronHeader(path));
  if (!headerPath) {
    const stem = stemOf(path);
    throw new InputError(
      `${basename(path)} cannot be read without its header, ${stem}.cihx or ${stem}.cih, which is missing. Keep the two files together.`,
    );
  }
  const header = await readPhotronHeader(headerPath);
  const [frames, bitCount] = [header.count('frames'), header.count('bitCount')];
  const channels = bitCount > 16 ? 3 : 1;
  const layout = {
    width: header.count('width'),
    height: header.count('height'),
    channels,
    bits: bitCount / channels,
  };
  requireFrameSize(layout);
  requireFrameCount(frames);
  if (![8, 10, 12, 16].includes(layout.bits)) {
    throw new InputError(
      `${header.name} is damaged: no camera saves ${bitCount} bits a pixel. ${COPY_AGAIN}`,
    );
  }
  const frameBytes = bytesOfFrame(layout);
  if (size !== frames * frameBytes) {
    const fault = size < frames * frameBytes ? 'is cut off, or belongs' : 'belongs';
    throw new InputError(
      `${basename(path)} ${fault} to another header: it has ${size} bytes, and ${header.name} promises ${frames * frameBytes}. Copy both again from the original.`,
    );
  }
  const real = header.count('realBits', layout.bits);
  return {
    container: 'mraw',
    frames,
    width: layout.width,
    height: layout.height,
    bits: header.text('side') === 'lower' && real >= 8 && real < layout.bits ? real : layout.bits,
    mosaic: channels === 1 && /color|bayer/.test(header.text('colour')),
    rate: header.rate,
    headerPath,
    ...inOneFile(path, async (bytes, frame) =>
      unpack(await bytes.read(frame * frameBytes, frameBytes), layout),
    ),
  };
}
