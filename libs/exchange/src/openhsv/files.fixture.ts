import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress } from 'node:zlib';

/** Unpacks one of the files that flammkuchen wrote. */
export async function unpack(name: string, path: string) {
  const packed = createReadStream(join(import.meta.dirname, '../../fixtures', `${name}.br`));
  await pipeline(packed, createBrotliDecompress({ chunkSize: 2 ** 20 }), createWriteStream(path));
  return path;
}

/** The arrays of fixtures/README.md. */
export function slit(n: number, height: number, width: number) {
  const data = new Float32Array(height * width);
  for (let y = 8; y < height - 8; y++) {
    for (let x = width / 2 - 10; x < width / 2 + 10; x++) {
      const p = (Math.abs((n % 20) - 10) - Math.abs(x + 0.5 - width / 2)) / 2;
      data[y * width + x] = Math.min(1, Math.max(0, p)) * (1 - (y % 4) / 16);
    }
  }
  return data;
}

export function speckle(n: number) {
  return new Float32Array(352 * 224).map((_, at) => {
    const i = at % (9001 + n);
    return i % 700 < 400 ? ((i * i * 7919) % 65521) / 65521 : 0;
  });
}

/** A `.meta` file for slits of 64×32 in a region of 27×59, as OpenHSV lays it out. */
export function metaOf({ frames, patient = {}, date = '2021-03-04 10:15:30', analysed = frames }) {
  return {
    Audio: { 'Sample Rate [Hz]': 80000 },
    Video: {
      'Frames per second [Hz]': 4000,
      'Exposure time [us]': 245,
      'Start frame': 1001,
      'End frame': 1000 + frames,
      'Total frames recorded': 4000,
      'Frames before trigger': 4000,
    },
    Date: date,
    Patient: {
      ...{ last_name: 'ID0001', first_name: '', birth_date: '01.01.2000' },
      ...{ comment: '', folder: 'Sprechstunde', ...patient },
    },
    Analysis: {
      'Start frame': 1001 + frames - analysed,
      'End frame': 1000 + frames,
      'ROI position': [20, 10],
      'ROI size': [27, 59],
    },
  };
}
