import { InputError } from '@rima/contracts';
import { findCompanion, stemOf } from '../companions.js';
import { fileTag, isFolder, requireFile } from '../container.js';
import type { Camera } from './camera.js';
import { describeCine } from './cine.js';
import { describeSequence } from './norpix.js';
import { describePictures } from './numbered-pictures.js';
import { PHOTRON_HEADER, readPhotronHeader } from './photron-header.js';
import { describeMraw } from './photron.js';
import { isTiff } from './tiff-directory.js';
import { describeTiffStack } from './tiff.js';

async function describeByHeader(path: string): Promise<Camera> {
  const header = await readPhotronHeader(path);
  const format = header.text('format');
  if (format && format !== 'mraw') {
    throw new InputError(
      `${header.name} is only a header. Give the video or the folder of pictures that it was saved with, and keep it beside them.`,
    );
  }
  const frames = await findCompanion(path, ['.mraw']);
  if (frames) return describeMraw(frames, path);
  const rate = header.rate ? `, at ${Number(header.rate.fps.toFixed(1))} a second,` : '';
  const stated = `${header.count('frames')} frames of ${header.count('width')}×${header.count('height')}${rate}`;
  throw new InputError(
    `${header.name} is only a header: its ${stated} are in ${stemOf(path)}.mraw, which is missing. Keep the two files together.`,
  );
}

/** Null for a file that is left to ffmpeg. Only Photron's files are told by their names. */
export async function describeCamera(path: string): Promise<Camera | null> {
  if (await isFolder(path)) return describePictures(path, 'folder');
  if (PHOTRON_HEADER.test(path)) return describeByHeader(path);
  if (/\.mraw$/i.test(path)) return describeMraw(path);
  await requireFile(path, 'video');
  const tag = await fileTag(path);
  if (tag.startsWith('CI,\0')) return describeCine(path);
  if (tag.startsWith('\xed\xfe\0\0')) return describeSequence(path);
  if (tag.startsWith('PK\x03\x04')) return describePictures(path, 'archive');
  return isTiff(tag) ? describeTiffStack(path) : null;
}
