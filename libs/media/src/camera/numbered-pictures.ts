import { join } from 'node:path';
import { InputError, pictureSeries, type Finding, type NumberedPicture } from '@rima/contracts';
import { bytesIn } from '../bytes.js';
import { MAX_SIDE_PX, requireFrameCount } from '../limits.js';
import { decodePicture } from '../pictures.js';
import { readBmp } from './bmp.js';
import type { Camera } from './camera.js';
import {
  MAX_HEADER_BYTES,
  parsePhotronHeader,
  PHOTRON_HEADER,
  rateOfExport,
} from './photron-header.js';
import type { Samples } from './samples.js';
import { openArchive, openFolder, type Shelf } from './shelf.js';
import { isTiff } from './tiff-directory.js';
import { readTiffPicture } from './tiff.js';

/** Four channels of 16 bits, and room for tags. */
const mostBytes = (pixels: number): number => 8 * pixels + 2 ** 24;

function requireEvenSteps(pictures: readonly NumberedPicture[]): void {
  const steps = pictures.slice(1).map(({ number }, i) => number - pictures[i]!.number);
  const least = steps.reduce((a, b) => Math.min(a, b));
  const at = steps.findIndex((step) => (least === 0 ? step === 0 : step !== least));
  if (at < 0) return;
  const [before, after] = [pictures[at]!.name, pictures[at + 1]!.name];
  throw new InputError(
    least === 0
      ? `${before} and ${after} have the same number. Remove one.`
      : `A picture is missing between ${before} and ${after}, so every time after it would be wrong. Copy the folder again from the original.`,
  );
}

function framesAmong(names: readonly string[], place: string): NumberedPicture[] {
  const [pictures, other] = pictureSeries(names).filter(({ length }) => length > 1);
  if (!pictures) {
    throw new InputError(
      `The ${place} holds no numbered PNG, TIFF, BMP or JPEG pictures, so it is not a video.`,
    );
  }
  if (other) {
    throw new InputError(
      `The ${place} holds more than one series of pictures, such as ${pictures[0]!.name} and ${other[0]!.name}. Give each recording a folder of its own.`,
    );
  }
  requireFrameCount(pictures.length);
  requireEvenSteps(pictures);
  return pictures;
}

function stepFindings([first, second]: readonly NumberedPicture[]): Finding[] {
  const step = second!.number - first!.number;
  if (step === 1) return [];
  const message = `The pictures are numbered in steps of ${step}.`;
  const advice = `If only one frame in ${step} was saved, the capture rate is the camera's divided by ${step}.`;
  return [{ code: 'pictures-skipped', severity: 'note', message, advice }];
}

async function readPicture(shelf: Shelf, name: string, most: number): Promise<Samples> {
  try {
    const content = await shelf.read(name, most);
    const tag = content.toString('latin1', 0, 4);
    if (isTiff(tag)) return await readTiffPicture(bytesIn(content, 'TIFF'));
    if (tag.startsWith('BM')) return await readBmp(bytesIn(content, 'BMP'));
    if (/^(\x89PNG|\xff\xd8\xff)/.test(tag)) return await decodePicture(content);
    throw new InputError('It is not a PNG, TIFF, BMP or JPEG picture.');
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

/** A folder, or a ZIP archive of one, with a Photron header if one lies among the pictures. */
export async function describePictures(path: string, place: 'folder' | 'archive'): Promise<Camera> {
  const openShelf = (): Promise<Shelf> =>
    place === 'folder' ? openFolder(path) : openArchive(path);
  const shelf = await openShelf();
  try {
    const pictures = framesAmong(shelf.names, place);
    const names = pictures.map(({ name }) => name);
    const { width, height, data } = await readPicture(
      shelf,
      names[0]!,
      mostBytes(MAX_SIDE_PX ** 2),
    );
    const headerName = shelf.names.find((name) => PHOTRON_HEADER.test(name));
    const { rate, findings = [] } = headerName
      ? await rateOfExport(
          shelf
            .read(headerName, MAX_HEADER_BYTES)
            .then((bytes) => parsePhotronHeader(bytes, headerName)),
          names.length,
        )
      : {};
    return {
      container: 'pictures',
      frames: names.length,
      width,
      height,
      bits: 8 * data.BYTES_PER_ELEMENT,
      rate,
      findings: [...findings, ...(rate ? [] : stepFindings(pictures))],
      paths: place === 'folder' ? names.map((name) => join(path, name)) : [path],
      headerPath: place === 'folder' && headerName ? join(path, headerName) : undefined,
      async open() {
        const opened = await openShelf();
        return {
          read: (frame) => readPicture(opened, names[frame]!, mostBytes(width * height)),
          close: () => opened.close(),
        };
      },
      nameOf: (frame) => names[frame]!,
    };
  } finally {
    await shelf.close();
  }
}
